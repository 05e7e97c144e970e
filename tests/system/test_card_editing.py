"""Placing segments by eye, in Chromium: on the card, and in the form."""

from playwright.sync_api import expect
import pytest

from devtools.config_folder import DOMAIN
from devtools.waiting import until
from tests.support import wire
from tests.support.browser import CARD, open_page, save_dashboard

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}


def lit_range(home):
    frames = wire.decode("hd107s", home.bus.transfers())
    lit = [led for led, pixel in enumerate(frames[-1].pixels if frames else (), 1) if any(pixel)]
    return (lit[0], lit[-1]) if lit else None


def stored(home, light):
    segments = home.command(f"{DOMAIN}/edit/list", entity_id=light)
    return [(segment["name"], segment["first_led"], segment["last_led"]) for segment in segments]


def button(card, name):
    return card.get_by_role("button", name=name, exact=True)


def touch(page, target, *, by=0, until_done=None):
    """Put a finger on something, move it sideways or hold it, and lift it."""
    box = target.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    screen = page.context.new_cdp_session(page)

    def send(kind, *points):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": list(points)})

    send("touchStart", {"x": x, "y": y})
    for step in range(1, 11 if by else 0):
        send("touchMove", {"x": x + by * step / 10, "y": y})
    # A finger that lifts in motion is a fling, and the browser drops the tap that ends one.
    page.wait_for_timeout(200)
    if until_done:
        until(until_done, "the held button to repeat")
    send("touchEnd")


def test_a_segment_is_made_and_moved_by_touch_alone(browser, home):
    strip = home.add_strip(led_count=1000)
    strip.add_segment("Desk", 1, 300)
    with open_page(browser, home, **PHONE) as page:
        page.goto(save_dashboard(home, {"type": CARD, "entity": strip.light}))
        card = page.locator("pixel-strip-card")
        first, last = (card.get_by_role("slider", name=f"{end} LED") for end in ("First", "Last"))

        def ends():
            return tuple(int(end.get_attribute("aria-valuenow")) for end in (first, last))

        button(card, "Edit segments").tap()
        button(card, "Add a segment on LED 301 to 1000").tap()
        until(lambda: lit_range(home) == (301, 1000), "the new segment on the strip")

        width = card.locator("canvas.leds").bounding_box()["width"]
        touch(page, first, by=0.2 * width)
        touch(page, last, by=-0.3 * width)
        until(lambda: ends() == pytest.approx((501, 700), abs=4), "the ends to follow")
        start, stop = ends()
        button(card, "First LED: one more").tap()
        button(card, "Last LED: one less").tap()
        button(card, "Last LED: one less").tap()
        until(lambda: lit_range(home) == (start + 1, stop - 2), "the nudges on the strip")
        touch(page, button(card, "Last LED: one more"), until_done=lambda: ends()[1] > stop + 3)

        for control in card.locator(".fields button, .actions button, .handle").all():
            box = control.bounding_box()
            assert min(box["width"], box["height"]) >= 40
            assert 0 <= box["x"] <= 360 - box["width"]
        assert len(stored(home, strip.light)) == 2
        made = ends()
        button(card, "Save").tap()
        expect(button(card, "Edit segments")).to_be_visible()
        assert stored(home, strip.light)[-1] == ("New segment", *made)
        until(lambda: not lit_range(home), "the preview to end")

        # Each end stops at the strip's end, or at the other.
        button(card, "Edit segments").tap()
        button(card, f"New segment, LED {made[0]} to {made[1]}").tap()
        touch(page, last, by=0.35 * width)
        touch(page, first, by=0.55 * width)
        until(lambda: lit_range(home) == (1000, 1000), "one LED at the end")
        button(card, "Save").tap()
        until(lambda: stored(home, strip.light)[-1] == ("New segment", 1000, 1000), "the move")


def test_editing_by_keyboard(page, home):
    strip = home.add_strip(led_count=100)
    strip.add_segment("Shelf", 11, 30)
    strip.add_segment("Old", 61, 70)
    before = stored(home, strip.light)
    page.goto(save_dashboard(home, {"type": CARD, "entity": strip.light}))
    card = page.locator("pixel-strip-card")

    def press(name):
        """Tab to a button, and press it."""
        target = button(card, name)
        expect(target).to_be_visible()
        for _ in range(200):
            if target.evaluate("(part) => part.matches(':focus')"):
                return page.keyboard.press("Enter")
            page.keyboard.press("Tab")
        return pytest.fail(f"Tab does not reach {name}")

    press("Edit segments")
    expect(button(card, "Save")).to_be_disabled()
    press("Shelf, LED 11 to 30")
    for key in ("ArrowLeft", "Tab", "PageUp", "ArrowRight"):
        page.keyboard.press(key)
    until(lambda: lit_range(home) == (10, 41), "the keys to move the ends")
    press("Cancel")
    until(lambda: not lit_range(home), "the preview to end")
    assert stored(home, strip.light) == before

    press("Edit segments")
    press("Old, LED 61 to 70")
    press("Delete")
    expect(card.get_by_text("Saving deletes Old")).to_be_visible()
    press("Shelf, LED 11 to 30")
    press("Split")
    name = card.get_by_role("textbox", name="Name")
    expect(name).to_have_value("Shelf 2")
    name.fill("")
    press("Save")
    expect(card.get_by_role("alert")).to_have_text("Enter a name of 1 to 100 characters.")
    name.press_sequentially("<b>Top</b>")
    press("Save")
    expect(button(card, "Edit segments")).to_be_focused()
    assert stored(home, strip.light)[1:] == [("Shelf", 11, 20), ("<b>Top</b>", 21, 30)]


def test_the_form_shows_its_range_until_it_is_closed(page, home):
    if home.get("/api/config")["version"].startswith("2026.10"):
        pytest.skip("this frontend asks for no preview in a subentry's form")
    home.add_strip(led_count=30)
    page.goto(f"/config/integrations/integration/{DOMAIN}")
    page.get_by_role("button", name="Add segment").first.click()
    dialog = page.locator("dialog-data-entry-flow")
    dialog.get_by_role("spinbutton", name="First LED").fill("11")
    dialog.get_by_role("spinbutton", name="Last LED").fill("20")
    until(lambda: lit_range(home) == (11, 20), "the range on the strip")
    expect(dialog.get_by_text("Pixels shown on the strip")).to_be_visible()
    dialog.get_by_role("spinbutton", name="Last LED").fill("5")
    expect(dialog.get_by_text("The first LED comes after the last")).to_be_visible()
    dialog.get_by_role("spinbutton", name="Last LED").fill("25")
    until(lambda: lit_range(home) == (11, 25), "the new range")
    dialog.get_by_role("button", name="Close").click()
    until(lambda: not lit_range(home), "the preview to end")
