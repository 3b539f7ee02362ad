"""The parts of `monitor-node`."""
