"""Real Home Assistant processes. A test fails if their log blames the integration."""

from contextlib import ExitStack

import pytest

from tests.support.browser import open_chromium, open_page
from tests.support.home import Home


@pytest.fixture(scope="session")
def shared_home(tmp_path_factory):
    with Home(tmp_path_factory.mktemp("home")) as home:
        yield home


@pytest.fixture
def home(shared_home):
    """A running Home Assistant with no strips. Tests share it, because a start takes seconds."""
    yield shared_home
    shared_home.reset()
    shared_home.check_log()


@pytest.fixture
def start_home(tmp_path_factory):
    """Starts a Home Assistant for this test alone, such as `start_home(recorder=True)`."""
    with ExitStack() as running:

        def start(folder=None, **settings):
            folder = folder or tmp_path_factory.mktemp("home")
            return running.enter_context(Home(folder, **settings))

        yield start


@pytest.fixture(scope="module")
def browser():
    with open_chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, home):
    with open_page(browser, home) as page:
        yield page
