"""The ways that a frame reaches a strip."""

from .base import Output, OutputError, Signal

__all__ = ["Output", "OutputError", "Signal"]
