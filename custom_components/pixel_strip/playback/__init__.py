"""Turns stacks of layers into frames, sends them to an output, and listens to live inputs."""
