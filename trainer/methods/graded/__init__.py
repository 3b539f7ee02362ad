"""The default method: templates with a graded rule, trained against rivals and other motion.

docs/method.md explains it. `search` picks a design by validation; `train` is one quick fit.
"""

from ...model import NodeSpotter
from ...problem import Problem
from .design import first_design
from .fit import fit

SPOTTER = NodeSpotter


def train(problem: Problem) -> NodeSpotter:
    return fit(problem, first_design(problem))
