"""The host's side of the serial protocol (docs/protocol.md): bytes in, typed messages out."""
