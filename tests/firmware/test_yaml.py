"""The YAML of docs/bridge.md, through ESPHome's validation and code generation."""

import os
import re
import shutil
import subprocess

import pytest

from devtools.bridge import KEY
from tests.firmware.program import ROOT

ESPHOME = [ROOT / ".build/esphome/bin/python", "-B", "-m", "esphome"]
MANUAL = (ROOT / "docs/bridge.md").read_text()
SECRETS, EXAMPLE = re.findall(r"```yaml\n(.*?)```", MANUAL, re.DOTALL)
BOARDS = re.findall(r"\| `(esp32\w*)` \| `GPIO(\d+)` \| `GPIO(\d+)` \|", MANUAL)
KEY_PLACEHOLDER = re.search(r'bridge_key: "(.*)"', SECRETS)[1]
KEY_LINE = "  key: !secret bridge_key\n"


@pytest.fixture(scope="module")
def esphome(tmp_path_factory):
    """Run ESPHome in a folder where the project's address leads to a copy of this checkout."""
    folder = tmp_path_factory.mktemp("esphome")
    repository = folder / "pixel-strip.git"
    shutil.copytree(ROOT / "firmware", repository / "firmware")
    address = re.search(r"github://([^/]+)/", EXAMPLE)[1]
    (folder / "gitconfig").write_text(
        f'[url "{folder.as_uri()}/"]\ninsteadOf = https://github.com/{address}/\n'
        "[user]\nname = Test\nemail = test@example.com\n"
    )
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    environment |= {"GIT_CONFIG_GLOBAL": f"{folder}/gitconfig", "GIT_ALLOW_PROTOCOL": "file"}
    environment |= {"ESPHOME_DATA_DIR": f"{folder}/data"}
    for command in ("init --initial-branch main", "add .", "commit --message Firmware"):
        subprocess.run(["git", *command.split()], cwd=repository, env=environment, check=True)
    (folder / "secrets.yaml").write_text(SECRETS.replace(KEY_PLACEHOLDER, KEY))

    def run(*arguments, yaml=None):
        if yaml:
            (folder / "bridge.yaml").write_text(yaml)
        return subprocess.run(
            [*ESPHOME, *arguments, *(["bridge.yaml"] if yaml else [])],
            cwd=folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )

    run.builds = folder / "data/build"
    return run


def generate(esphome, yaml):
    """Return the generated program and ESP-IDF settings of a YAML that draws no warning."""
    result = esphome("compile", "--only-generate", yaml=yaml)
    assert result.returncode == 0, result.stdout
    assert not re.search("WARNING.*(GPIO|api:)", result.stdout)
    build = esphome.builds / "strip-bridge"
    return (build / "src/main.cpp").read_text(), (build / "sdkconfig.strip-bridge").read_text()


def example(variant="esp32c3", data_pin=7, clock_pin=6):
    values = {"esp32c3": variant, "GPIO7": f"GPIO{data_pin}", "GPIO6": f"GPIO{clock_pin}"}
    return re.sub("|".join(values), lambda match: values[match[0]], EXAMPLE)


def with_key(key):
    return EXAMPLE.replace(KEY_LINE, f"  key: {key}\n")


def test_the_manual_covers_the_four_chips():
    assert [variant for variant, *_ in BOARDS] == ["esp32", "esp32s3", "esp32c3", "esp32c6"]


@pytest.mark.parametrize(("variant", "data_pin", "clock_pin"), BOARDS)
def test_the_manual_generates_a_bridge_for_each_chip(esphome, variant, data_pin, clock_pin):
    program, settings = generate(esphome, example(variant, data_pin, clock_pin))
    assert f"CONFIG_IDF_TARGET_{variant.upper()}=y" in settings
    assert f"Esp32Bus({data_pin}, {clock_pin})" in program
    assert f'set_key("{KEY}")' in program
    assert "spi_bridge_server->set_port(6590)" in program
    assert "set_max_frame_size(32768)" in program
    assert "set_power_save_mode" not in program
    assert "set_post_connect_roaming(false)" in program
    assert re.search(r"api\w+->set_reboot_timeout\(0\)", program)
    assert {"CONFIG_LWIP_TCP_WND_DEFAULT=23040", "CONFIG_LWIP_TCP_RECVMBOX_SIZE=18"} <= set(
        settings.split()
    )
    assert re.search(
        r'"_spi-bridge".*"_tcp".*get_port\(\).*"mac".*get_mac_address\(\)', program, re.DOTALL
    )


def test_the_options_reach_the_program(esphome):
    yaml = example("esp32", 23).replace("  clock_pin: GPIO6\n", "")
    yaml += "  port: 7000\n  max_frame_size: 65536\napi:\n  reboot_timeout: 0s\n"
    yaml += "network:\n  enable_high_performance: true\n"
    program, settings = generate(esphome, yaml)
    assert "CONFIG_LWIP_TCP_WND_DEFAULT=65534" in settings
    assert "Esp32Bus(23)" in program
    assert "spi_bridge_server->set_port(7000)" in program
    assert "set_max_frame_size(65536)" in program


def with_w5500(variant, more=""):
    pins = "clk_pin: 4, mosi_pin: 5, miso_pin: 1, cs_pin: 10"
    ethernet = f"wifi: !remove\nethernet: {{type: W5500, {pins}{more}}}\n"
    return re.sub(r"wifi:\n(  .*\n)+", ethernet, example(variant))


def test_spi_ethernet_may_have_the_other_port(esphome):
    result = esphome("config", yaml=with_w5500("esp32s3", ", interface: spi3"))
    assert result.returncode == 0, result.stdout


def test_a_wired_board_can_leave_wifi_out(esphome):
    ethernet = (
        "ethernet: {type: LAN8720, mdc_pin: 23, mdio_pin: 18, clk: {pin: 17, mode: CLK_OUT}}\n"
    )
    yaml = re.sub(r"wifi:\n(  .*\n)+", f"wifi: !remove\n{ethernet}", example("esp32", 4, 14))
    program, _ = generate(esphome, yaml)
    assert "Esp32Bus(4, 14)" in program
    assert "WiFiComponent" not in program


def test_an_api_that_would_restart_the_board_draws_a_warning(esphome):
    result = esphome("config", yaml=EXAMPLE + "api:\n  reboot_timeout: 15min\n")
    assert result.returncode == 0
    assert "WARNING Set 'reboot_timeout: 0s' under 'api:'" in result.stdout


def test_the_workflow_has_a_valid_image_to_link(esphome):
    result = esphome("-s", "variant", "esp32", "config", ROOT / "tests/firmware/image.yaml")
    assert result.returncode == 0, result.stdout
    assert "data_pin: 23" in result.stdout


MISTAKES = {
    "no key": (EXAMPLE.replace(KEY_LINE, ""), "'key' is a required option"),
    "short key": (with_key("fifteen letters"), "at least 16 characters"),
    "the manual's placeholder": (with_key(KEY_PLACEHOLDER), "at least 16 characters"),
    "space before key": (with_key('" sixteen letters!"'), "white space"),
    "newline after key": (with_key(r'"sixteen letters!\n"'), "white space"),
    "null in key": (with_key(r'"a\0sixteen letters!"'), "printable"),
    "number as key": (with_key("12345678901234567890"), "forget putting quotes"),
    "no data pin": (EXAMPLE.replace("  data_pin: GPIO7\n", ""), "'data_pin' is a required option"),
    "one pin twice": (example(clock_pin=7), "used in multiple places"),
    "no such pin": (example(data_pin=30), "Invalid pin number"),
    "flash pin": (example(clock_pin=15), "cannot be used"),
    "input-only pin": (example("esp32", 34, 18), "does not support output"),
    "frame beyond the DMA": (EXAMPLE + "  max_frame_size: 32769\n", "at most 32768"),
    "other chip": (example("esp32s2"), "only available on"),
    "SPI Ethernet": (with_w5500("esp32s3"), "Set 'interface: spi3'"),
    "SPI Ethernet, one port": (with_w5500("esp32c3"), "has no other"),
    "second SPI user": (EXAMPLE + "spi: {clk_pin: 4, mosi_pin: 5}\n", "cannot be used together"),
}


@pytest.mark.parametrize(("yaml", "message"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_is_refused(esphome, yaml, message):
    result = esphome("config", yaml=yaml)
    assert result.returncode != 0
    assert message in result.stdout
