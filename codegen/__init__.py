"""Model in, C header and PlatformIO project out."""
