"""Tracks the entities that a strip refers to, and the scenes that set it."""
