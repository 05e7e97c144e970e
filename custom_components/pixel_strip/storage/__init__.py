"""Keeps the lights' states, presets and images on disk."""
