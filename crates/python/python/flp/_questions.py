"""The functions that choose or score sites."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from flp._errors import InputError, translated, warn
from flp._keywords import (
    Comparing,
    Evaluating,
    Method,
    Objective,
    Outputs,
    Solving,
    Sweeping,
    checked,
)
from flp._plan import Plan
from flp._problem import Problem
from flp._series import Comparison, Sweep

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from flp import _native


def solve(
    input: Any,
    k: int | None = None,
    *,
    objective: Objective = "median",
    weights: Any = None,
    candidates: Any = None,
    existing: Any = None,
    **options: Unpack[Solving],
) -> Plan:
    """Chooses sites, and assigns the clients to them.

    Args:
        input: A path, a NetworkX or OSMnx graph, a SciPy sparse matrix (a graph), a `CostMatrix`,
            `Points`, or a DataFrame or GeoDataFrame of points, lines, edges or costs.
        k: The number of sites, existing ones included. Leave it out for the objective "fewest",
            or to open as many as pay for their opening costs.
        objective: "median" for the least weighted distance, "centre" for the best worst case,
            "cover" for the most weight within `radius`, "fewest" to cover all with few sites.
        weights: The clients; otherwise every vertex. The name of a node attribute or column, a dict
            or Series by label, an array in the input's order, a (Geo)DataFrame, or a path.
        candidates: Where a site may open; otherwise anywhere. Labels, a mask, the name of a node
            attribute or column that marks them, `Points`, a (Geo)DataFrame, or a path.
        existing: Sites that are open already, in the same forms.
        **options: The command line's other options, such as `cost="travel_time"`, `radius=900`,
            `capacity=300`, `direction="from-site"`, `column={"weight": "POP"}`, `bound=True`,
            `method="exact"`, `time_limit=60` and `seed=1`. `progress` is called with the name of
            each stage as it begins.

    Raises:
        InputError: An input or a keyword is bad.
        UnsolvedError: The problem has no solution, or the method cannot find one.
    """
    keywords = {**checked("solve", options, Solving), "k": k, "objective": objective}
    lists = {"weights": weights, "candidates": candidates, "existing": existing}
    with translated():
        problem = Problem(input, keywords, lists)
        return _finished(problem.native.solve(problem.keywords), problem)


def evaluate(
    input: Any,
    sites: Any,
    *,
    objective: Objective = "median",
    weights: Any = None,
    **options: Unpack[Evaluating],
) -> Plan:
    """Assigns the clients to `sites` of your own, and gives the true cost.

    `sites` takes the forms of `solve`'s candidates, and the other arguments are as there.
    """
    keywords = {**checked("evaluate", options, Evaluating), "objective": objective}
    if sites is None:
        raise InputError("sites is None: use labels, a mask, a DataFrame or a path")
    with translated():
        problem = Problem(input, keywords, {"weights": weights, "sites": sites})
        plan = problem.native.evaluate(problem.lists["sites"].table, problem.keywords)
        return _finished(plan, problem)


def sweep(
    input: Any,
    k: range | tuple[int, int],
    *,
    objective: Objective = "median",
    weights: Any = None,
    candidates: Any = None,
    existing: Any = None,
    **options: Unpack[Sweeping],
) -> Sweep:
    """Solves for each number of sites in `k`, to show how many are worth having.

    `k` is `range(2, 21)`, or with both ends `(2, 20)`. A `time_limit` is for all of them together.
    The other arguments are those of `solve`.
    """
    keywords = {**checked("sweep", options, Sweeping), "objective": objective}
    ends = (k.start, k.stop - 1) if isinstance(k, range) and k.step == 1 else k
    is_pair = isinstance(ends, tuple) and len(ends) == 2
    if not (
        is_pair
        and all(hasattr(end, "__index__") and 0 < end < 2**32 for end in ends)
        and ends[0] <= ends[1]
    ):
        raise InputError(f"k is {k!r}: use one such as range(2, 21), or with both ends (2, 20)")
    lists = {"weights": weights, "candidates": candidates, "existing": existing}
    with translated():
        problem = Problem(input, keywords, lists)
        found = problem.native.sweep(ends[0], ends[1], problem.keywords)
    warn(found.warnings)
    return Sweep(found, problem)


def compare(
    input: Any,
    k: int | None = None,
    *,
    objective: Objective = "median",
    weights: Any = None,
    candidates: Any = None,
    existing: Any = None,
    methods: Iterable[Method] | None = None,
    max_excess: Mapping[Method, float] | None = None,
    **options: Unpack[Comparing],
) -> Comparison:
    """Solves by every method that applies, or by `methods`, and compares their costs and times.

    `time_limit`, otherwise 30 seconds, is for each of "pam", "ilp" and "exact". With
    `max_excess={"refined": 0.5}`, a method that is more percent above the best cost, or has none,
    raises `UnsolvedError`. The other arguments are those of `solve`.
    """
    keywords = {**checked("compare", options, Comparing), "k": k, "objective": objective}
    keywords["methods"] = None if methods is None else list(methods)
    lists = {"weights": weights, "candidates": candidates, "existing": existing}
    with translated():
        problem = Problem(input, keywords, lists)
        found = problem.native.compare(problem.keywords)
        warn(found.warnings)
        for method, percent in (max_excess or {}).items():
            found.check_excess(method, percent)
    return Comparison(found, problem)


def _finished(plan: _native.Plan, problem: Problem) -> Plan:
    warn(plan.warnings)
    if problem.keywords.keys() & Outputs.__annotations__.keys():
        warn(plan.save(problem.keywords))
    return Plan(plan, problem)
