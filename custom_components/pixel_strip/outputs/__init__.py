"""The ways that a frame reaches a strip."""

from .base import Output, OutputError, Pulses, Sender, Signal

__all__ = ["Output", "OutputError", "Pulses", "Sender", "Signal"]
