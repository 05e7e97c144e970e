"""An SPI port over the network: the `spi_bridge:` YAML schema and its code generation."""

import logging

from esphome import codegen as cg, config_validation as cv, final_validate, pins
from esphome.components import esp32, socket
from esphome.const import (
    CONF_CLOCK_PIN,
    CONF_DATA_PIN,
    CONF_ID,
    CONF_KEY,
    CONF_PORT,
    CONF_REBOOT_TIMEOUT,
    PLATFORM_ESP32,
    PLATFORM_HOST,
)
from esphome.core import CORE
from esphome.types import ConfigType

_LOGGER = logging.getLogger(__name__)

DOMAIN = "spi_bridge"
AUTO_LOAD = ["hmac_sha256", "socket"]
DEPENDENCIES = ["network"]
CONFLICTS_WITH = ["spi"]  # Both would claim the first SPI port.

CONF_BUS_ID = "bus_id"
CONF_MAX_FRAME_SIZE = "max_frame_size"

DEFAULT_PORT = 6590
MIN_KEY_LENGTH = 16
MAX_CONNECTIONS = 5
# lwIP's usual 5,760 bytes let only so much through in each round trip, which halves the frame
# rate of a long strip on Wi-Fi. The mailboxes must hold that window, and a burst of frames.
LWIP_OPTIONS = {
    "CONFIG_LWIP_TCP_WND_DEFAULT": 23040,
    "CONFIG_LWIP_TCP_RECVMBOX_SIZE": 18,
    "CONFIG_LWIP_UDP_RECVMBOX_SIZE": 16,
}
MAX_DMA_SIZE = 32768
MAX_FRAME_SIZES = {
    esp32.VARIANT_ESP32: 2 * MAX_DMA_SIZE,  # Its DMA takes more, but two frames must fit its RAM.
    esp32.VARIANT_ESP32S3: MAX_DMA_SIZE,
    esp32.VARIANT_ESP32C3: MAX_DMA_SIZE,
    esp32.VARIANT_ESP32C6: MAX_DMA_SIZE,
}

namespace = cg.esphome_ns.namespace(DOMAIN)
SpiBridge = namespace.class_("SpiBridge", cg.Component)
Esp32Bus = namespace.class_("Esp32Bus")


def _key(value: object) -> str:
    key: str = cv.string_strict(value)
    if key != key.strip():
        raise cv.Invalid("The key must not start or end with white space")
    if not key.isprintable():
        raise cv.Invalid("The key must hold only printable characters")
    if len(key) < MIN_KEY_LENGTH:
        raise cv.Invalid(f"The key must have at least {MIN_KEY_LENGTH} characters")
    return key


COMMON_SCHEMA = cv.Schema(
    {
        cv.GenerateID(): cv.declare_id(SpiBridge),
        cv.Required(CONF_KEY): cv.sensitive(_key),
        cv.Optional(CONF_PORT, default=DEFAULT_PORT): cv.port,
    }
).extend(cv.COMPONENT_SCHEMA)


def _platform_schema(config: ConfigType) -> ConfigType:
    schema = COMMON_SCHEMA  # The host build has no pins, and brings its own bus.
    if CORE.is_esp32:
        esp32.only_on_variant(supported=list(MAX_FRAME_SIZES), msg_prefix=DOMAIN)(config)
        frame_size = cv.int_range(min=1, max=MAX_FRAME_SIZES[esp32.get_esp32_variant()])
        schema = schema.extend(
            {
                cv.GenerateID(CONF_BUS_ID): cv.declare_id(Esp32Bus),
                cv.Required(CONF_DATA_PIN): pins.internal_gpio_output_pin_number,
                cv.Optional(CONF_CLOCK_PIN): pins.internal_gpio_output_pin_number,
                cv.Optional(CONF_MAX_FRAME_SIZE, default=MAX_DMA_SIZE): frame_size,
            }
        )
    validated: ConfigType = schema(config)
    return validated


CONFIG_SCHEMA = cv.All(
    cv.only_on([PLATFORM_ESP32, PLATFORM_HOST]),
    _platform_schema,
    socket.consume_sockets(1, DOMAIN, socket.SocketType.TCP_LISTEN),
    socket.consume_sockets(1, DOMAIN, socket.SocketType.UDP),
    # A newcomer is accepted before another connection makes way for it.
    socket.consume_sockets(MAX_CONNECTIONS + 1, DOMAIN),
)


def _check_neighbors(_: ConfigType) -> None:
    config = final_validate.full_config.get()
    if config.get("ethernet", {}).get("interface") == "spi2":
        can_move = esp32.get_esp32_variant() in (esp32.VARIANT_ESP32, esp32.VARIANT_ESP32S3)
        raise cv.Invalid(
            "The bridge needs SPI2, which the Ethernet chip would take first. "
            + ("Set 'interface: spi3' under 'ethernet:'" if can_move else "This chip has no other")
        )
    api = config.get("api")
    if api and api[CONF_REBOOT_TIMEOUT].total_milliseconds:
        _LOGGER.warning(
            "Set 'reboot_timeout: 0s' under 'api:', or the bridge will restart"
            " whenever Home Assistant's ESPHome integration is not connected to it"
        )


FINAL_VALIDATE_SCHEMA = _check_neighbors


async def to_code(config: ConfigType) -> None:
    """Generate the C++ that builds the bridge."""
    cg.add_define("SPI_BRIDGE_MAX_CONNECTIONS", MAX_CONNECTIONS)
    bridge = cg.new_Pvariable(config[CONF_ID])
    await cg.register_component(bridge, config)
    cg.add(bridge.set_key(config[CONF_KEY]))
    cg.add(bridge.set_port(config[CONF_PORT]))
    if CORE.is_esp32:
        esp32.include_builtin_idf_component("esp_driver_spi")
        # What the user or ESPHome's own tuning has set stays.
        already_set = CORE.data[esp32.KEY_ESP32][esp32.KEY_SDKCONFIG_OPTIONS]
        for name in sorted(LWIP_OPTIONS.keys() - already_set.keys()):
            esp32.add_idf_sdkconfig_option(name, LWIP_OPTIONS[name])
        bus_pins = [config[pin] for pin in (CONF_DATA_PIN, CONF_CLOCK_PIN) if pin in config]
        cg.add(bridge.set_bus(cg.new_Pvariable(config[CONF_BUS_ID], *bus_pins)))
        cg.add(bridge.set_max_frame_size(config[CONF_MAX_FRAME_SIZE]))
