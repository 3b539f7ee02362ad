"""Finding repeated movements without labels, after Satizábal et al. (2013)."""
