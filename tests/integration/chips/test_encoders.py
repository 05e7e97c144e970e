"""The encoders against the datasheets."""

from itertools import permutations
import re
import shutil
import subprocess

import numpy as np
import pytest

from custom_components.pixel_strip.chips import CHIPS, Encoder
from tests.integration.chips.chain import Chain
from tests.support import wire
from tests.support.bus import Transfer
from tests.support.tools import require


def encode(chip, light, order=None, *, hybrid=True):
    """Encode one row of light for each LED."""
    light = np.array(light, np.float32).T
    encoder = Encoder(CHIPS[chip], light.shape[1], order or CHIPS[chip].order, hybrid=hybrid)
    data = encoder.pack(encoder.quantize(light))
    assert len(data) == encoder.frame_bytes
    return data


def through_the_wire(chip, light, order=None, **settings):
    transfer = Transfer(0, CHIPS[chip].clock_khz * 1000, 0, encode(chip, light, order, **settings))
    (frame,) = wire.decode(chip, [transfer], order)
    return frame


def test_every_chip_has_a_datasheet_here():
    assert {key: chip.order for key, chip in CHIPS.items()} == wire.ORDERS


@pytest.mark.parametrize(
    ("chip", "expected"),
    [
        ("hd107s", "00000000 ff0000ff ffff0000 00000000 00"),
        ("hd108", "00" * 16 + "ffff ffff 0000 0000  ffff 0000 0000 ffff" + "00" * 17),
        ("ws2801", "ff0000 0000ff"),
        ("p9813", "00000000 fc0000ff cfff0000 00000000"),
    ],
)
def test_red_then_blue_byte_for_byte(chip, expected):
    assert encode(chip, [(1, 0, 0), (0, 0, 1)]) == bytes.fromhex(expected)


@pytest.mark.parametrize("chip", wire.ORDERS)
def test_random_pictures_come_back_in_every_order(chip, seed):
    random = np.random.default_rng(seed)
    channels = wire.channels(chip)
    # Half a step of the coarsest kind; GS8208's gamma widens its top steps.
    error = {"hd108": 1 / 65535, "gs8208": 1.11 / 255}.get(chip, 0.51 / 255)
    if chip in wire.ONE_WIRE and wire.ONE_WIRE[chip].bits == 16:
        error = 0.51 / 65535
    orders = list(map("".join, permutations(wire.ORDERS[chip])))
    for order in random.permutation(orders)[:24].tolist():
        light = random.random((random.integers(1, 70), channels)) ** 3
        for hybrid in (True, False):
            shown = through_the_wire(chip, light, order, hybrid=hybrid).lights()
            assert np.abs(shown - light).max() <= error


@pytest.mark.parametrize("chip", wire.ONE_WIRE)
def test_pulses_fit_the_windows_at_every_real_clock(chip, seed):
    channels = wire.channels(chip)
    data = encode(chip, np.random.default_rng(seed).random((20, channels)))
    asked = CHIPS[chip].clock_khz * 1000
    esp32 = 80e6 / np.ceil(80e6 / asked)
    clocks = [*wire.raspberry_pi_clocks(asked).values(), esp32]
    assert len({wire.read_pulses(chip, data, hz) for hz in clocks}) == 1
    slowest, fastest = CHIPS[chip].wire.band_khz
    assert all(slowest * 1000 <= hz <= fastest * 1000 for hz in clocks)
    assert len(encode(chip, np.zeros((1, channels)))) >= 96, "a Raspberry Pi would not use DMA"


def test_the_pulse_reader_refuses_ws2812_timing_for_a_p9823():
    with pytest.raises(AssertionError, match="highs"):
        wire.read_pulses("p9823", encode("p9823", [(1, 0, 1)]) + bytes(100), 3_200_000)


def test_sigrok_reads_the_waveform(tmp_path, seed):
    require(shutil.which("sigrok-cli") is not None, "needs sigrok-cli")
    colors = np.random.default_rng(seed).integers(0, 256, (8, 3), np.uint8)
    line = np.unpackbits(np.frombuffer(encode("ws2812b", colors / 255), np.uint8))
    line.repeat(4).tofile(tmp_path / "line")
    source = f"binary:numchannels=1:samplerate={4 * 6_250_000}"
    command = ["sigrok-cli", "-i", tmp_path / "line", "-I", source, "-P", "rgb_led_ws281x:din=0"]
    report = subprocess.check_output(command, text=True)
    assert re.findall("#([0-9a-f]{6})", report) == [color.tobytes().hex() for color in colors]


@pytest.mark.parametrize("chip", ["apa102", "sk9822"])
def test_the_last_of_240_leds_changes_with_the_first(chip):
    chain = Chain(chip, 240)
    assert chain.receive(encode(chip, [(1, 0, 0)] * 240)) == [(255, 0, 0)] * 240
    assert chain.receive(encode(chip, [(0, 0, 1)] * 240)) == [(0, 0, 255)] * 240


@pytest.mark.parametrize("chip", ["apa102", "sk9822"])
def test_leds_past_the_configured_length_stay_dark(chip):
    chain = Chain(chip, 6)
    for _ in range(2):
        assert chain.receive(encode(chip, [(1, 1, 1)] * 3)) == [(255,) * 3] * 3 + [(0,) * 3] * 3


def test_the_chain_shows_both_faults_of_the_datasheets_end_frame():
    def frame(led_count):
        return bytes(4) + b"\xff\0\0\xff" * led_count + b"\xff" * 4

    assert Chain("apa102", 240).receive(frame(240))[-1] == (0, 0, 0)
    assert Chain("apa102", 6).receive(frame(3) + bytes(1))[3] == (255, 255, 255)


@pytest.mark.parametrize("chip", ["hd107s", "hd108"])
def test_a_fine_ramp_never_steps_back(chip):
    ramp = np.linspace(0, 1, 65536)
    # Every float around each level at which the field changes.
    top, steps = (65535, 32) if chip == "hd108" else (255, 31)
    changes = (np.arange(1, steps) / steps * (top + 0.5) / top).astype(np.float32)
    around = changes.view(np.int32)[:, np.newaxis] + np.arange(-1000, 1000, dtype=np.int32)
    levels = np.sort(np.concatenate((ramp, around.view(np.float32).ravel())))
    shown = through_the_wire(chip, np.outer(levels, (1, 0.3, 0))).lights()[:, 0]
    assert np.diff(shown).min() >= -1e-12
    assert (shown[0], shown[-1]) == (0, 1)


def test_the_field_is_the_smallest_that_reaches_the_brightest_channel():
    levels = np.arange(1, 32) / 31
    assert through_the_wire("hd107s", np.outer(levels, (0, 1, 0))).fields == list(range(1, 32))
    above = through_the_wire("hd107s", np.outer(levels[:-1] * 255.6 / 255, (0, 1, 0)))
    assert above.fields == list(range(2, 32))


def test_hd108_black_keeps_a_one_at_the_end_of_its_header():
    assert through_the_wire("hd108", [(0, 0, 0)]).fields == [15]


def test_gs8208_gets_perceptual_values():
    assert through_the_wire("gs8208", [(0.218, 1, 0)]).pixels == [(128, 255, 0)]


def test_16_bit_values_go_high_byte_first_and_an_unused_output_stays_dark():
    def bytes_read(chip, light):
        return wire.read_pulses(chip, encode(chip, [light]), CHIPS[chip].clock_khz * 1000).hex()

    assert bytes_read("ws2816", np.array([0x1234, 0xABCD, 1]) / 65535) == "abcd12340001"
    assert bytes_read("fw1906", np.array([1, 2, 3, 4, 5]) / 255) == "020103050400"
