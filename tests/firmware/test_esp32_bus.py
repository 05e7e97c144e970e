"""The code that only an ESP32 runs, against a fake of ESP-IDF's SPI driver."""

import re
import subprocess

import pytest

from tests.firmware.program import NATIVE, ROOT

COMPONENT = ROOT / "firmware/components/spi_bridge"
FAKE = NATIVE / "fake_esp32"
CASES = NATIVE / "esp32_bus_cases.cpp"
SOURCES = ("datagrams", "esp32_bus", "protocol", "signature", "transmitter")


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    program = tmp_path_factory.mktemp("esp32") / "cases"
    command = ["g++", "-std=gnu++20", "-Wall", "-Wextra", "-Werror", "-DUSE_ESP32"]
    command += ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    command += ["-I", FAKE, "-I", COMPONENT, "-o", program, CASES, FAKE / "fake_driver.cpp"]
    command += [COMPONENT / f"{name}.cpp" for name in SOURCES]
    subprocess.run(command, check=True)
    return program


@pytest.mark.parametrize("case", re.findall(r"^CASE\((\w+)\)", CASES.read_text(), re.MULTILINE))
def test_esp32_bus(program, case):
    result = subprocess.run([program, case], capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
