"""A pytest plugin that lets pytest-homeassistant-custom-component run on later releases.

That package is cut from Home Assistant 2026.10, so this one has to load before it.
"""

# Home Assistant swaps libraries when it is imported, which must happen before httpx loads.
from homeassistant.components import logger
from homeassistant.components.logger import helpers

if not hasattr(logger, "_clear_logger_overwrites"):
    logger._clear_logger_overwrites = helpers._clear_logger_overwrites
