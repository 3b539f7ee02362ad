"""The firmware that `pio run` built, on a simulated AVR with a simulated IMU."""
