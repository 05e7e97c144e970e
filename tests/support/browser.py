"""Chromium on the real frontend of a `Home`."""

from contextlib import contextmanager, suppress
from itertools import batched, groupby
import json
import shutil

from playwright.sync_api import expect, sync_playwright

from devtools.config_folder import DOMAIN
from devtools.waiting import until

from .tools import require

TIMEOUT = 60_000  # milliseconds; only a failing test waits so long
DASHBOARD = "strip-test"
CARD = "custom:pixel-strip-card"
UNLIT = (29, 31, 35)

expect.set_options(timeout=TIMEOUT)


@contextmanager
def open_chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    require(bool(program), "needs Chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        yield browser
        browser.close()


@contextmanager
def open_page(browser, client, **options):
    """A page that is logged in as the client. It fails on any error that our modules throw."""
    options = {"locale": "en-US", "reduced_motion": "reduce", "service_workers": "block"} | options
    with browser.new_context(base_url=client.url, **options) as context:
        context.set_default_timeout(TIMEOUT)
        context.add_init_script(f"localStorage.hassTokens = {json.dumps(client.browser_tokens())}")
        page = context.new_page()
        errors = []
        page.on("pageerror", lambda error: errors.append(error.stack or ""))
        yield page
    assert not [error for error in errors if f"/{DOMAIN}/" in error]


def save_dashboard(client, *cards, view="sections"):
    """Make a dashboard of the cards, and return its address."""
    if DASHBOARD not in (known["url_path"] for known in client.command("lovelace/dashboards/list")):
        client.command("lovelace/dashboards/create", url_path=DASHBOARD, title="Strips")
    grid = {"type": "grid", "cards": cards}
    content = {"sections": [grid]} if view == "sections" else {"cards": cards}
    config = {"views": [{"type": view, **content}]}
    client.command("lovelace/config/save", url_path=DASHBOARD, config=config)
    return f"/{DASHBOARD}/0"


def colors_drawn(card):
    """Return the colours along the middle of a card's LEDs, without repeats or blurred edges."""
    row = card.locator("canvas.leds").evaluate(
        """(canvas) => canvas.width
            ? [...canvas.getContext("2d").getImageData(0, canvas.height / 2, canvas.width, 1).data]
            : []"""
    )
    solid = (pixel[:3] for pixel in batched(row, 4, strict=True) if pixel[3] == 255)
    return [color for color, _ in groupby(solid)]


def wait_for_colors(card, *colors):
    with suppress(TimeoutError):
        until(lambda: colors_drawn(card) == list(colors), "the card's colours", TIMEOUT / 1000)
    assert colors_drawn(card) == list(colors)
