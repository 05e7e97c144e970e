"""The dialogs for a strip, its colour check, its options, its segments and its inputs."""
