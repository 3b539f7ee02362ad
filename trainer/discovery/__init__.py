"""Finding repeated movements without labels, after Satizábal et al. (2013)."""

MAX_GROUPS = 40
