"""Telling activities (walking, a long recording of waving) from gestures, by the data alone."""

import numpy as np

from .problem import Problem
from .recording import Counts

#: Nothing longer is one gesture.
LONGEST_GESTURE_S = 20.0

#: (seconds, share): a label at least this long is an activity if its course is under this share.
#: The longer it lasts, the less evidence that takes.
_ACTIVITY_LIMITS = ((4.0, 0.02), (7.0, 0.15), (12.0, 0.3))
_BINS = 12


def find_ongoing(problem: Problem) -> frozenset[int]:
    lengths_s = problem.typical_lengths() / problem.sampling.rate_hz
    return frozenset(
        gesture
        for gesture, length_s in enumerate(lengths_s)
        if _is_ongoing(problem.clips(gesture), length_s)
    )


def _is_ongoing(clips: list[Counts], length_s: float) -> bool:
    if length_s > LONGEST_GESTURE_S:
        return True
    limits = [share for least_s, share in _ACTIVITY_LIMITS if length_s >= least_s]
    return bool(limits) and course_share(clips) < max(limits)


def course_share(clips: list[Counts]) -> float:
    """How much of the clips' variance follows one slow course from start to end, 0 to about 1.

    A gesture has a beginning, a middle and an end. An activity looks alike throughout, or drifts
    differently each time, so its examples have no course in common.
    """
    usable = [clip - clip.mean(axis=0) for clip in clips if len(clip) >= _BINS]
    if not usable:
        return 1.0
    courses = np.array([[part.mean(axis=0) for part in np.array_split(c, _BINS)] for c in usable])
    common = (courses.mean(axis=0) ** 2).mean()
    if len(usable) > 1:
        # The mean of a few unrelated courses is not flat by chance alone.
        common -= courses.var(axis=0, ddof=1).mean() / len(usable)
    return float(common / max(np.mean([(clip**2).mean() for clip in usable]), 1e-9))
