"""Renders a stack of layers, at a moment in time, to one array of linear light.

Everything here is immutable and a function of the time passed in, so any thread may render.
"""
