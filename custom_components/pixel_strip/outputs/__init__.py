"""The ways that a frame reaches a strip."""

from .base import Output, OutputError, Pulses, Signal

__all__ = ["Output", "OutputError", "Pulses", "Signal"]
