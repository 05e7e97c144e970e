"""What is stored: settings, segments, devices and the state of each light."""
