"""Synthetic sound for a synthetic recording: a tone for each gesture, and stray ones between."""

import numpy as np
from scipy.io import wavfile

TONES_HZ = {"circle": 150, "punch": 330, "shake": 520, "twist": 810}


def write_sound(path, recording, rate_hz=4000, seed=0):
    rng = np.random.default_rng(seed)
    times_s = np.arange(round((recording.start_s + recording.duration_s) * rate_hz)) / rate_hz
    tones_hz = rng.choice(list(TONES_HZ.values()), int(times_s[-1]) + 1)[times_s.astype(int)]
    for span in recording.spans:
        tones_hz[(span.start_s <= times_s) & (times_s <= span.end_s)] = TONES_HZ[span.label]
    sound = 0.4 * np.sin(2 * np.pi * tones_hz * times_s) + rng.normal(0, 0.1, len(times_s))
    wavfile.write(path, rate_hz, (sound * 30000).astype(np.int16))
