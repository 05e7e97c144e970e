"""Tests that need something from the system."""

import os

import pytest


def require(available: bool, reason: str) -> None:
    """Skip the test, or its whole module, for want of a tool. In CI nothing may go untested."""
    if available:
        return
    if os.environ.get("CI") == "true":
        pytest.fail(f"CI may not skip this test: {reason}", pytrace=False)
    pytest.skip(reason, allow_module_level=True)
