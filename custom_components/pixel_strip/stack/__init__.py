"""Turns the lights' states into the stack of layers that the player shows."""
