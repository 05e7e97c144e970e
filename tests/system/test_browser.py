"""The dialogs and the card, in Chromium."""

import json
import re

from playwright.sync_api import expect
import pytest

from devtools.config_folder import DOMAIN
from devtools.waiting import until
from tests.support import wire
from tests.support.browser import CARD, UNLIT, open_page, save_dashboard, wait_for_colors

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
MARKUP = '<img src=x onerror="window.ran=1"> **bold** [link](/x)'
INTEGRATION_PAGE = f"/config/integrations/integration/{DOMAIN}"


def show_card(page, home, light, view="sections", **config):
    page.goto(save_dashboard(home, {"type": CARD, "entity": light, **config}, view=view))
    return page.locator("pixel-strip-card")


def press(scope, name):
    scope.get_by_role("button", name=name).first.click()


def choose(dialog, option):
    dialog.get_by_text(option, exact=True).click()


def describe_spi_strip(dialog, name):
    choose(dialog, "Wired to this machine")
    dialog.get_by_role("textbox", name="Name").fill(name)
    dialog.get_by_role("spinbutton", name="Number of LEDs").fill("30")
    dialog.locator("ha-select").first.click()
    choose(dialog, "HD107S (HD107)")
    press(dialog, "Next")


def answer_color_check(dialog, leds):
    choose(dialog, "Check the colors")
    unseen = {0: "Red", 1: "Green", 2: "Blue"}
    for number in (1, 2, 3):
        expect(dialog.get_by_text(f"Color {number} of 3")).to_be_visible()
        (channel,) = until(lambda: [c for led in leds()[:1] for c in unseen if led[c]], "a colour")
        choose(dialog, unseen.pop(channel))


def add_card_from_picker(page, title):
    press(page, "Edit dashboard")
    press(page, "Add card")
    page.get_by_role("tab", name="By card").click()
    page.locator("hui-card-picker .card", has_text="Pixel Strip").locator(".overlay").click()
    editor = page.locator("hui-dialog-edit-card")
    editor.get_by_role("textbox", name="Title").fill(title)
    expect(editor.get_by_role("heading", name=title)).to_be_visible()
    press(editor, "Save")
    expect(editor.get_by_role("button", name="Save")).to_be_hidden()
    press(page, "Done")


def test_a_newcomer_gets_from_nothing_to_red_in_the_card(browser, start_home):
    home = start_home()  # one that has never loaded the integration

    def leds():
        # This strip is not wired in its chip's usual order.
        frames = wire.decode("hd107s", home.bus.transfers(), order="grb")
        return frames[-1].pixels if frames else []

    # A page for each errand: a dialog that closes steps back in history, which races a `goto`.
    with open_page(browser, home) as page:
        dialog = page.locator("dialog-data-entry-flow")
        page.goto("/config/integrations/dashboard")
        press(page, "Add integration")
        page.locator("dialog-add-integration").get_by_role("textbox").fill("Pixel Strip")
        choose(page, "Pixel Strip")
        describe_spi_strip(dialog, "Shelf")
        answer_color_check(dialog, leds)
        expect(dialog.get_by_text("The color order is GRB")).to_be_visible()
        choose(dialog, "Yes, finish")
        expect(dialog.get_by_text("reload this page")).to_be_visible()

    with open_page(browser, home) as page:
        dialog = page.locator("dialog-data-entry-flow")
        page.goto(INTEGRATION_PAGE)
        press(page, "Add segment")
        dialog.get_by_role("textbox", name="Name").fill("Books")
        dialog.get_by_role("spinbutton", name="First LED").fill("11")
        dialog.get_by_role("spinbutton", name="Last LED").fill("20")
        press(dialog, "Submit")
        press(dialog, re.compile("finish", re.IGNORECASE))

    with open_page(browser, home) as page:
        page.goto(save_dashboard(home))
        add_card_from_picker(page, "Living room")
        card = page.locator("hui-view pixel-strip-card")
        expect(card.get_by_role("heading")).to_have_text("Living room")
        wait_for_colors(card, UNLIT)

        press(card, "Books, LED 11 to 20: Off")
        more_info = page.locator("ha-more-info-dialog")
        more_info.get_by_role("button", name="Color", exact=True).click()
        more_info.locator("input[type=color]").fill("#ff0000")
        wait_for_colors(card, UNLIT, RED, UNLIT)
        dark = [(0, 0, 0)] * 10
        until(lambda: leds() == dark + [RED] * 10 + dark, "red on the wire")


def test_names_stay_text(page, home):
    strip = home.add_strip(name=MARKUP)
    strip.add_segment(f"Part {MARKUP}", 6, 9)

    def assert_plain(scope, words):
        expect(scope).to_contain_text(words)
        assert not page.locator('img[src="x"], a[href$="/x"]').count()
        assert not page.evaluate("window.ran")

    card = show_card(page, home, strip.light, title=MARKUP)
    assert_plain(card.get_by_role("button").first, f"Part {MARKUP}")
    assert_plain(card.get_by_role("heading"), MARKUP)

    dialog = page.locator("dialog-data-entry-flow")
    page.goto(INTEGRATION_PAGE)
    press(page, "Add strip")
    describe_spi_strip(dialog, "Second")
    assert_plain(dialog.locator("ha-alert"), f"“{MARKUP}” already uses")


def test_bars_lie_under_their_leds_in_stacking_order(page, home):
    strip = home.add_strip("virtual", name="All", led_count=100)
    for segment in (("Top", 21, 40), ("Left", 1, 50), ("Right", 51, 100), ("End", 100, 100)):
        strip.add_segment(*segment)
    card = show_card(page, home, strip.light, view="masonry")
    buttons = card.get_by_role("group").get_by_role("button")
    expect(buttons).to_have_text(["Top", "End", "Left", "Right", "All"])

    leds = card.locator("canvas.leds").bounding_box()
    top, end, left, right, whole = (button.bounding_box() for button in buttons.all())
    assert leds["y"] < top["y"] == end["y"] < left["y"] == right["y"] < whole["y"]
    assert top["x"] == pytest.approx(leds["x"] + 0.2 * leds["width"], abs=1)
    assert top["width"] == pytest.approx(0.2 * leds["width"], abs=1)
    # A short segment keeps room for its name, inside the card.
    assert end["width"] > 30
    assert end["x"] + end["width"] == pytest.approx(leds["x"] + leds["width"], abs=1)

    buttons.first.focus()
    home.call("light.turn_on", strip.light)
    expect(buttons.last).to_have_accessible_name("All, LED 1 to 100: On")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("ha-more-info-dialog").get_by_text("End", exact=True).first).to_be_visible()


def test_one_led_in_20000_shows_on_a_phone(browser, home):
    strip = home.add_strip("virtual", led_count=20_000)
    for name, led, color in (("First", 1, RED), ("Middle", 9999, GREEN), ("Last", 20_000, BLUE)):
        home.call("light.turn_on", strip.add_segment(name, led, led), rgb_color=color)
    phone = {"viewport": {"width": 320, "height": 640}, "color_scheme": "dark"}
    with open_page(browser, home, **phone) as page:
        card = show_card(page, home, strip.light, grid_options={"columns": 6})
        wait_for_colors(card, RED, UNLIT, GREEN, UNLIT, BLUE)


def test_a_matrix_is_drawn_the_right_way_up(page, home):
    strip = home.add_strip("virtual", led_count=6)
    strip.edit_segment(strip.light, columns=3, start_corner="bottom_right", vertical=True)
    colors = [RED, GREEN, BLUE, BLUE, (0, 0, 0), RED]
    home.call("pixel_strip.paint", strip.light, colors=colors, mode="pixels", transition=0)
    grid = show_card(page, home, strip.light).locator(".panels canvas")
    dots = """(canvas) => [0, 1].flatMap((y) => [0, 1, 2].map((x) => [...canvas.getContext("2d")
        .getImageData((x + 0.5) * canvas.width / 3, (y + 0.5) * canvas.height / 2, 1, 1).data]))"""
    expected = [[*color, 255] for color in (RED, GREEN, BLUE, BLUE, UNLIT, RED)]
    until(lambda: grid.evaluate(dots) == expected, "the grid")

    faint = [RED, *[(12, 12, 12)] * 5]
    home.call("pixel_strip.paint", strip.light, colors=faint, mode="pixels", transition=0)
    until(lambda: grid.evaluate(dots)[1] != expected[1], "the faint dots")
    assert all(lit > unlit for lit, unlit in zip(grid.evaluate(dots)[1][:3], UNLIT, strict=True))


def test_the_card_follows_a_strip_to_its_end(page, home):
    strip = home.add_strip()
    home.call("light.turn_on", strip.light, rgb_color=RED)
    card = show_card(page, home, strip.light)
    notice = card.get_by_role("status")
    wait_for_colors(card, RED)

    home.bus.fail()
    home.call("light.turn_on", strip.light, rgb_color=GREEN)
    expect(notice).to_have_text("The strip is unavailable.")
    wait_for_colors(card, UNLIT)
    home.bus.heal()
    wait_for_colors(card, GREEN)
    expect(notice).to_be_empty()

    home.stop()
    expect(notice).to_have_text("The strip is unavailable.")
    home.start()
    home.call("light.turn_on", strip.light, rgb_color=BLUE)
    wait_for_colors(card, BLUE)

    strip.remove()
    expect(notice).to_contain_text(f"{strip.light} was deleted")
    expect(card.get_by_role("img")).to_be_hidden()


def test_the_card_watches_only_while_it_is_seen(page, home):
    sent = []
    page.on(
        "websocket", lambda socket: socket.on("framesent", lambda m: sent.append(json.loads(m)))
    )

    def ids(kind, field="id"):
        page.evaluate("0")  # lets Playwright hand over its events
        return [message[field] for message in sent if message["type"] == kind]

    def watching():
        return len({*ids(f"{DOMAIN}/watch")} - {*ids("unsubscribe_events", "subscription")})

    def hide_tab(hidden):
        # A headless browser has no tabs to switch between.
        page.evaluate(
            """(value) => {
                Object.defineProperty(document, "hidden", { value, configurable: true });
                document.dispatchEvent(new Event("visibilitychange"));
            }""",
            hidden,
        )

    strip = home.add_strip("virtual")
    home.call("light.turn_on", strip.light, effect="rainbow")
    card = show_card(page, home, strip.light)
    until(lambda: len(ids(f"{DOMAIN}/confirm")) > 2, "more frames than come without a receipt")
    assert watching() == 1

    hide_tab(hidden=True)
    until(lambda: not watching(), "a hidden card to unsubscribe")
    home.call("light.turn_on", strip.light, effect="off", rgb_color=RED)
    hide_tab(hidden=False)
    wait_for_colors(card, RED)
    assert watching() == 1

    card.evaluate("(card) => card.remove()")
    until(lambda: not watching(), "a removed card to unsubscribe")


def test_suggestions_bad_configurations_and_translation(page, home):
    strip = home.add_strip("virtual")
    card = show_card(page, home, "light.gone")
    expect(card.get_by_role("status")).to_contain_text("light.gone was deleted")

    suggest = """(entity) => window.customCards[0].getEntitySuggestion(
        document.querySelector("home-assistant").hass, entity)"""
    assert page.evaluate(suggest, strip.light) == {"config": {"type": CARD, "entity": strip.light}}
    assert page.evaluate(suggest, "light.gone") is None

    error_of = "(card, config) => { try { card.setConfig(config) } catch (e) { return e.message } }"
    for config in ({}, {"entity": 5}, {"entity": "sensor.power"}, {"entity": "light.A b"}):
        assert card.evaluate(error_of, config) == "Pick a light of a Pixel Strip."
    assert card.evaluate(error_of, {"entity": strip.light, "title": [1]}).endswith("must be text.")

    card.evaluate(
        """async (card) => {
            const [, folder] = document.body.innerHTML.match(/(\\/pixel_strip\\/\\w+)\\//);
            const { LANGUAGES } = await import(`${folder}/texts.js`);
            LANGUAGES.de = { missing: "{entity} fehlt." };
            document.documentElement.lang = "de-CH";
            card.setConfig({ entity: "light.gone" });
        }"""
    )
    expect(card.get_by_role("status")).to_have_text("light.gone fehlt.")
    expect(card.locator(".strip")).to_have_attribute("aria-label", "Live picture of the LEDs")
