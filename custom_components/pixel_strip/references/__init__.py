"""Tracks the other integrations' entities that a strip refers to."""
