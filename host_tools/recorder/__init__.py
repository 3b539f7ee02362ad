"""The parts of `record-node`."""
