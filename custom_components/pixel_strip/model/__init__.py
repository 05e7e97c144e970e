"""The typed values of a strip: its settings, segments, inputs, devices and light states."""
