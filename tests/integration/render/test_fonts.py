"""The fonts and the emoji."""

# ruff: noqa: RUF001

from string import ascii_letters, digits, punctuation
import sys

from homeassistant import const
from hypothesis import given, strategies as st
import numpy as np
from PIL import Image
import pytest

from custom_components.pixel_strip.render.text import glyphs
from custom_components.pixel_strip.render.text.emoji import EMOJI, PALETTE
from custom_components.pixel_strip.render.text.emoji_art import BANDS
from custom_components.pixel_strip.render.text.fonts import typeset_line
from devtools import gallery
from devtools.emoji_sheet import emoji_sheet

ACCENTED = "àáâãäåçèéêëìíîïñòóôõöùúûüýÿāăąćčďēėęěğģīįķĺľļńņňőřśşšșťțūůűųŵŷźżž"
OTHERS = "ßæøœðþđłħı°€£µ²ΑΩβώςДЖяїґђ"
CURRENCIES = "$¢£¥€¤₹₽₩₺₴₪₫฿₱₦₿₡₵₲₣₭₮₸₼₾₨֏৳៛元円\u060b\u20c0\u20c1\ufdfc"
UNIT_SIGNS = "μΩ‰⋅⧖⁻⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉"
UNITS = {
    *(unit for name, units in vars(const).items() if name.startswith("UnitOf") for unit in units),
    *(unit for name, unit in vars(const).items() if name.startswith("CURRENCY_")),
    const.DEGREE,
    const.PERCENTAGE,
}
UNKNOWN = "漢"
every_font = pytest.mark.parametrize("rows", [5, 8, 16])


def drawn(text, rows=8, width=0):
    ink, colors = typeset_line(text, rows, width)
    return ink.shape, ink.tobytes(), colors.tobytes()


def ink(text, rows=8, width=0):
    return typeset_line(text, rows, width).ink


def colors(text, rows=8, width=0):
    return typeset_line(text, rows, width).colors


def assert_all_differ(texts, rows):
    seen = {}
    for text in texts:
        assert seen.setdefault(drawn(text, rows), text) == text


@every_font
def test_europe_is_covered(rows):
    for character in ascii_letters + digits + punctuation + ACCENTED + ACCENTED.upper() + OTHERS:
        assert drawn(character, rows) != drawn(UNKNOWN, rows), character
        assert ink(character, rows).any()


@pytest.mark.parametrize("rows", [8, 16])
@pytest.mark.parametrize(
    "letters", [ascii_letters + digits + ACCENTED, ascii_letters + ACCENTED.upper()]
)
def test_no_two_letters_look_alike(rows, letters):
    assert_all_differ(letters, rows)


@every_font
def test_each_unit_of_home_assistant_has_a_look_of_its_own(rows):
    assert {"μg/m³", "mW", "MW", "inH₂O"} < UNITS
    assert_all_differ(UNITS, rows)
    for character in set("".join(UNITS)):
        assert drawn(character, rows) != drawn(UNKNOWN, rows), character


@every_font
def test_no_sign_of_a_unit_or_currency_shows_as_another(rows):
    assert_all_differ(UNKNOWN + CURRENCIES + UNIT_SIGNS + ascii_letters[26:] + digits + "%°", rows)


@every_font
@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("5\N{GREEK SMALL LETTER MU}g", "5\N{MICRO SIGN}g"),
        ("\N{GREEK SMALL LETTER MU}\N{OHM SIGN}", "\N{MICRO SIGN}\N{GREEK CAPITAL LETTER OMEGA}"),
        ("μερα γραμμη", "ΜΕΡΑ ΓΡΑΜΜΗ"),
        ("㎡ ㎽ ℉", "m² mW °F"),
    ],
)
def test_spellings_that_look_the_same(rows, text, same):
    assert drawn(text, rows) == drawn(same, rows)


def test_the_small_font_has_small_letters_only_in_units():
    words = "I'm warm, my mom made 2 meals with wärme ŵ"
    assert drawn(words, 5) == drawn(words.upper(), 5)
    for unit in ("5mW", "5 mΩ", "5 m", "5 mm/h", "5 m²", "5 mg", "5 mbar", "5 w"):
        assert drawn(unit, 5) != drawn(unit.upper(), 5)


def test_what_a_font_lacks_shows_as_the_nearest_that_it_has():
    assert drawn("Küche", 5) == drawn("KUCHE", 5)
    assert drawn("ạ") == drawn("a")
    assert drawn("u\N{COMBINING DIAERESIS}") == drawn("ü")
    assert drawn("℃…") == drawn("°C...")
    assert drawn("5 ₴", 5) == drawn("5 UAH", 5)
    assert drawn("한") == drawn(UNKNOWN)


@every_font
def test_the_missing_sign_is_far_from_every_letter_and_digit(rows):
    def dots(text):
        return set(map(tuple, np.argwhere(ink(text, rows))))

    for character in ascii_letters + digits:
        assert len(dots(character) ^ dots(UNKNOWN)) > rows * rows / 6, character


@every_font
@pytest.mark.parametrize(
    "sequence",
    [
        "👨\u200d👩\u200d👧",
        "👍🏽",
        "🏃🏽\u200d♀\ufe0f",
        "❤\ufe0f\u200d🔥",
        "🇩🇪",
        "🏴\U000e0067\U000e0062\U000e0073\U000e0063\U000e0074\U000e007f",
    ],
)
def test_an_unknown_sequence_is_one_sign(rows, sequence):
    assert drawn(f"a{sequence * 2} b", rows) == drawn(f"a{UNKNOWN * 2} b", rows)


def test_a_keycap_is_its_digit():
    assert drawn("1\ufe0f\u20e3") == drawn("1")


@pytest.mark.parametrize(("room", "rows"), [(5, 5), (7, 5), (8, 8), (15, 8), (16, 16), (64, 16)])
def test_the_largest_font_that_fits(room, rows):
    assert len(ink("A", room, 64)) == rows


@pytest.mark.parametrize(
    ("text", "room", "width", "rows"),
    [
        ("12:34", 16, 42, 16),
        ("12:34", 16, 41, 8),
        ("12:34", 16, 21, 8),
        ("12:34", 16, 20, 5),
        ("12:34", 8, 17, 5),
        ("12:34", 8, 16, 8),
        ("12:34", 16, 16, 16),
        ("KUCHE", 8, 24, 5),
        ("KÜCHE", 8, 24, 8),
        ("Kuche", 8, 24, 8),
        ("~1234", 8, 24, 8),
    ],
)
def test_a_smaller_font_is_taken_where_only_that_stands_unchanged(text, room, width, rows):
    assert len(ink(text, room, width)) == rows


@every_font
def test_a_clock_does_not_shift(rows):
    assert len({ink(digit, rows).shape for digit in digits}) == 1


@pytest.mark.parametrize("room", [5, 8, 16])
def test_a_clock_with_seconds_stands_on_32_columns_all_day(room):
    times = (f"{n % 24:02}:{n:02}:{59 - n:02}" for n in range(60))
    assert {ink(time, room, 32).shape for time in times} == {(5, 27)}


@every_font
def test_each_emoji_is_a_picture_of_its_own(rows):
    assert_all_differ(EMOJI, rows)
    for emoji in EMOJI:
        line = typeset_line(emoji, rows, 0)
        assert line.colors.any()
        assert not line.ink.any()
        assert len(line.colors) == rows
        assert line.colors.shape[1] <= max(rows, 8)
        assert drawn(emoji[0], rows) == drawn(emoji[0] + "\ufe0f", rows)


def test_the_weather_and_the_home_have_emoji():
    assert set("🌙☁⚠🌫🧊🌩⛈⛅🌧🌦❄🌨☀💨🌬☔🌡💧⚡🔋💡🚪🪟🏠👤🔒🔓🔥💰🕒✅❌") < set("".join(EMOJI))
    assert drawn("⏰") == drawn("🕒")
    assert drawn("👩🏽") == drawn("👤")


def test_no_emoji_has_two_pictures_or_hides_a_letter():
    names = "".join(word for band in BANDS for word in band.strip().splitlines()[0].split())
    assert len(set(names)) == len(names)
    assert not set(names) & set(glyphs.LARGE)


def test_no_color_is_too_dark_for_an_led():
    assert PALETTE[1:].max(axis=1).min() >= 170


def test_the_heart_of_the_cards_is_a_letter():
    assert drawn("♥\ufe0f") == drawn("♥") != drawn(UNKNOWN)
    assert not colors("♥").any()


def test_emoji_are_doubled_with_the_largest_font():
    assert np.array_equal(colors("A☀B", 16), colors("A☀B").repeat(2, axis=0).repeat(2, axis=1))


def test_emoji_keep_eight_rows_beside_the_small_font():
    line = typeset_line("☀ 21.5°C", 8, 32)
    assert np.array_equal(line.colors[:, :8], colors("☀"))
    assert np.array_equal(line.ink[1:6, 10:], ink("21.5°C", 5))


@given(
    text=st.text(st.characters() | st.sampled_from("☀👍🏽🇩\u200d\ufe0f\u0301 mμ\n"), max_size=30),
    rows=st.integers(5, 40),
    width=st.integers(0, 70),
)
def test_any_text_fits_the_rows(text, rows, width):
    line = typeset_line(text, rows, width)
    assert len(line.ink) <= rows
    assert (line.colors.shape, line.colors.dtype) == ((*line.ink.shape, 3), np.uint8)
    assert not line.colors[line.ink].any()


def test_the_emoji_in_the_docs_are_current():
    with Image.open(gallery.EMOJI_FILE) as kept:
        assert np.array_equal(kept, emoji_sheet()), "run scripts/gallery"


def test_the_gallery_draws_the_emoji_into_the_chosen_folder(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["gallery", "--output", str(tmp_path / "a"), "--leds", "1"])
    gallery.main()
    assert (tmp_path / "a/emoji.png").exists()
    assert set(capsys.readouterr().out.splitlines()) == set(map(str, (tmp_path / "a").iterdir()))


@pytest.mark.parametrize("rows", [5, 8])
def test_an_emoji_keyboards_arrows_are_arrows(rows):
    assert np.array_equal(typeset_line("⬅️➡️⬆️⬇️", rows, 0).ink, typeset_line("←→↑↓", rows, 0).ink)
