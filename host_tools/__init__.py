"""The commands, the serial link, the simulator and the report."""
