"""The docs' examples run, and their tables and links are true."""

from datetime import timedelta
from pathlib import Path
import re

import homeassistant
from homeassistant.components import conversation
from homeassistant.core import Context
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from homeassistant.util.yaml import load_yaml_dict, parse_yaml
import pytest
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from benchmarks import light
from custom_components.pixel_strip.chips import CHIPS, Encoder, OneWire
from tests.integration.rig import BLACK, GREEN, until
from tests.integration.sources import add_source
from tests.integration.texts import TEXTS
from tests.support.streams import ddp, free_udp_port, send

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
CHIPS_PAGE = (ROOT / "docs/chips.md").read_text()


def examples(page):
    return re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


@pytest.fixture
async def shelf(hass, add_strip):
    """A strip that is `light.shelf`, under the automations of the docs."""
    strip = await add_strip()
    await strip.remove_segment(strip.light)
    await strip.add_segment("Shelf", 1, 10)
    automations = [parse_yaml(text) for text in examples("actions.md") if "triggers:" in text]
    assert await async_setup_component(hass, "automation", {"automation": automations})
    assert [state.state for state in hass.states.async_all("automation")] == ["on"]
    yield strip
    await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, blocking=True)


async def test_doorbell(hass, shelf, clock):
    hass.states.async_set("binary_sensor.doorbell", "on")
    red, green, blue = (await shelf.after(clock, 0.5)).pixels[0]
    assert red == green == 0 < blue
    assert (await shelf.after(clock, 10)).pixels == [BLACK] * 10


async def test_the_room_is_dimmed_while_the_tv_streams(hass, add_strip, loopback, clock):
    strip, port = await add_strip(), free_udp_port()
    ceiling = await strip.add_segment("Ceiling", 1, 2)
    await strip.add_input("TV", port=port)
    await strip.on(ceiling)
    (automation,) = map(parse_yaml, examples("live-input.md"))
    assert await async_setup_component(hass, "automation", {"automation": automation})
    send(ddp([GREEN] * 10), port)
    await until(lambda: strip.state(ceiling).attributes["brightness"] == 26)
    await strip.after(clock, 3)
    await until(lambda: strip.state(ceiling).attributes["brightness"] == 204)


@pytest.fixture
async def panel(hass, add_strip):
    """A matrix that is `light.panel`, under the automations of its page."""
    strip = await add_strip(led_count=256)
    await strip.remove_segment(strip.light)
    await strip.add_segment("Panel", 1, 256, columns=32, serpentine=False)
    automations = list(map(parse_yaml, examples("matrices.md")))
    assert await async_setup_component(hass, "automation", {"automation": automations})
    yield strip
    await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, blocking=True)


def picture(panel):
    return panel.entry.runtime_data.state(*panel.entry.subentries).shown_picture


async def test_the_clock_and_a_notification(hass, panel, clock):
    async_fire_time_changed(hass, dt_util.now() + timedelta(minutes=1))
    await panel.settle()
    assert panel.state().state == "off"
    await panel.on(rgb_color=GREEN)
    clock_face = (await panel.settle()).pixels
    assert 25 < clock_face.count(GREEN) < 80
    assert re.fullmatch(r"\d\d:\d\d", picture(panel).text)

    hass.states.async_set("sensor.outside", "3.5")
    for state in ("unavailable", "on", "off"):
        hass.states.async_set("binary_sensor.window", state)
    assert (await panel.after(clock, 1)).pixels == clock_face
    hass.states.async_set("binary_sensor.window", "on")
    await panel.settle()
    assert (
        (await panel.after(clock, 2)).pixels != (await panel.after(clock, 2)).pixels != clock_face
    )
    await panel.on(effect="fire")
    async_fire_time_changed(hass, dt_util.now() + timedelta(minutes=2))
    await panel.settle()
    assert panel.state().attributes["effect"] == "fire"


async def test_album_art_takes_the_clocks_place(hass, panel):
    player = await add_source(hass, "media_player", "speaker", None)
    await panel.on()
    player.change(GREEN)  # many players learn of the art only after they have started
    await until(lambda: set(panel.frames()[-1].pixels) == {GREEN})
    async_fire_time_changed(hass, dt_util.now() + timedelta(minutes=1))
    assert set((await panel.settle()).pixels) == {GREEN}
    player.change(OSError())
    await until(lambda: hasattr(picture(panel), "text"))
    player.change(GREEN)
    await until(lambda: set(panel.frames()[-1].pixels) == {GREEN})
    player.play(state="paused")
    await until(lambda: hasattr(picture(panel), "text"))
    await panel.off()
    player.play()
    await panel.settle()
    assert panel.state().state == "off"


async def test_the_sentence_for_whites(hass, shelf, tmp_path):
    (sentences,) = (text for text in examples("actions.md") if "intents:" in text)
    hass.config.config_dir = str(tmp_path)
    (tmp_path / "custom_sentences/en").mkdir(parents=True)
    (tmp_path / "custom_sentences/en/whites.yaml").write_text(sentences)
    for domain in ("homeassistant", "conversation"):
        assert await async_setup_component(hass, domain, {})
    await conversation.async_converse(hass, "set shelf to warm white", None, Context(), "en")
    assert shelf.state().attributes["color_temp_kelvin"] == 2700


@pytest.mark.parametrize("call", map(parse_yaml, examples("effects.md")))
async def test_effect_examples(shelf, call):
    await shelf.do(call["action"], call["target"]["entity_id"], **call["data"])
    assert shelf.state().attributes["effect"] == call["data"]["effect"]


@pytest.mark.parametrize("chip", CHIPS.values(), ids=CHIPS)
def test_the_table_of_chips(chip):
    (row,) = re.findall(rf"^\| {chip.name} \|(.*\| .* MHz .*)\|$", CHIPS_PAGE, re.MULTILINE)
    sold_as, volts, milliamps, order, bits, clock, *_, last = map(str.strip, row.split("|"))
    assert (float(volts), float(milliamps.split(",")[0])) == (chip.volts, chip.channel_ma)
    assert (sold_as, order.lower()) == (chip.sold_as, chip.order)
    assert bits == f"{chip.response.top.bit_length()}{', and a field' if chip.field else ''}"
    assert clock == f"{(chip.rated_khz or chip.clock_khz) / 1000:g} MHz"
    if isinstance(chip.wire, OneWire):
        assert int(last) == Encoder(chip, 1000, chip.order).leds_within(4096)


@pytest.mark.parametrize(("name", "kind"), light.KINDS.items())
def test_the_table_of_dimming(name, kind):
    assert f"| {name} | {light.figures(*kind)} |" in CHIPS_PAGE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / (path or page.name)
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_the_quality_scale_answers_every_rule():
    core = Path(homeassistant.__file__).parent / "components/wled/quality_scale.yaml"
    rules = load_yaml_dict(ROOT / "custom_components/pixel_strip/quality_scale.yaml")["rules"]
    assert set(rules) >= set(load_yaml_dict(core)["rules"])
    assert all(
        rule == "done" or (rule["status"] != "todo" and rule["comment"]) for rule in rules.values()
    )


def test_the_readme_links_an_issue_form_that_offers_the_real_outputs():
    (name,) = re.findall(r"issues/new\?template=([\w.]+)", (ROOT / "README.md").read_text())
    form = load_yaml_dict(ROOT / ".github/ISSUE_TEMPLATE" / name)
    fields = {field["id"]: field["attributes"] for field in form["body"]}
    assert set(fields) >= {"chip", "output", "board", "color_check", "diagnostics"}
    outputs = TEXTS["config"]["step"]["user"]["menu_options"]
    assert [*fields["output"]["options"], outputs["virtual"]] == list(outputs.values())
