"""From the lights' states to the stack of layers that the player shows."""
