"""The table of methods. Adding one takes a module here and a row below."""

from importlib import import_module
from typing import Protocol, cast

from ..errors import InputError
from ..model import Spotter
from ..problem import Problem

DEFAULT_METHOD = "graded"

#: The name for --method, and one line on it. The module has that name, with _ for -.
METHODS = {
    "graded": "templates and thresholds trained against rivals and other motion (the default)",
    "wlcss": "WarpingLCSS on a string of symbols (Nguyen-Dinh et al., 2012)",
    "lm-wlcss": "limited-memory WLCSS, on centroids or one raw channel (Roggen et al., 2015)",
    "olm-wlcss": "LM-WLCSS tuned for each gesture, with a decision tree (Lemarcis, 2016)",
    "segmented-lcss": "Nguyen-Dinh 2012: LCSS in a sliding window (host only)",
    "segmented-dtw": "Nguyen-Dinh 2012: DTW on every segment of a sliding window (host only)",
    "dtw": "Nguyen-Dinh 2012: DTW on the unsegmented stream (host only)",
    "strings": "Stiefmeier 2007: edit distance on the directions of the hand (host only)",
    "hmm": "Ward 2005: hidden Markov models on acceleration (host only)",
    "lda": "Ward 2005: LDA on the spectrum of sound, or of a gyroscope (host only)",
    "fusion-agreement": "Ward 2005: hmm and lda, where they agree (host only)",
    "fusion-logistic": "Ward 2005: hmm and lda, by regression on their ranks (host only)",
    "discover": "Satizábal 2013: templates found without labels, chosen by F0.5 (host only)",
}


class Method(Protocol):
    """What a method's module has. It is imported only when it is used."""

    #: The dataclass that `train` returns, by which model.json is read back.
    SPOTTER: type[Spotter]

    def train(self, problem: Problem) -> Spotter:
        """Repeatable for one `problem.seed`, and safe in threads. One example may be all."""


def load_method(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"The method {name!r} is not known. Choose from {', '.join(METHODS)}.")
    return cast(Method, import_module(f".{name.replace('-', '_')}", __name__))
