"""Parts that the host-only methods share."""
