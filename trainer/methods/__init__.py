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
