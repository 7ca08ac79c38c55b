"""Facility location on road networks, maps, point sets and cost matrices.

>>> import flp
>>> flp.solve(flp.Points([[0, 0], [1, 0], [2, 0], [9, 0]]), k=2).sites
[1, 3]
"""

from flp._errors import FlpWarning, InputError, UnsolvedError
from flp._native import __version__
from flp._parts import distance, embed
from flp._plan import Plan
from flp._questions import compare, evaluate, solve, sweep
from flp._series import Comparison, Sweep
from flp._wrappers import CostMatrix, Points

__all__ = [
    "Comparison",
    "CostMatrix",
    "FlpWarning",
    "InputError",
    "Plan",
    "Points",
    "Sweep",
    "UnsolvedError",
    "__version__",
    "compare",
    "distance",
    "embed",
    "evaluate",
    "solve",
    "sweep",
]
