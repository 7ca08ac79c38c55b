"""Several plans for one problem."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Any

from flp import _native
from flp._errors import summary, translated
from flp._plan import Plan
from flp._problem import Problem


class Sweep(Mapping[int, Plan]):
    """The plan for each number of sites that has one: `sweep[5]` has five.

    `print(sweep)` gives the command line's table, and a notebook shows the curve.
    """

    def __init__(self, native: _native.Sweep, problem: Problem) -> None:
        plans = (Plan(plan, problem) for plan in native.plans())
        self._native, self._plans = native, {len(plan.sites): plan for plan in plans}

    def __getitem__(self, k: int) -> Plan:
        return self._plans[k]

    def __iter__(self) -> Iterator[int]:
        return iter(self._plans)

    def __len__(self) -> int:
        return len(self._plans)

    def to_frame(self) -> Any:
        """A DataFrame with a row for each number of sites."""
        import pandas

        titles = ("cost", "covered_weight", "lower_bound", "gap", "status")
        columns = {title: [getattr(plan, title) for plan in self.values()] for title in titles}
        return pandas.DataFrame(columns, pandas.Index(self, name="k")).dropna(axis=1, how="all")

    def picture(self, format: str = "png") -> bytes:
        """The cost, or the share that is covered, against K, as a "png" or "svg" file's bytes."""
        with translated():
            return self._native.picture(format)

    def __str__(self) -> str:
        return summary(self._native.report("summary"))

    def __repr__(self) -> str:
        return f"<flp.Sweep: {min(self)} to {max(self)} sites>"

    def _repr_png_(self) -> bytes:
        return self.picture()


class Comparison(Mapping[str, Plan]):
    """The plan of each method that has one: `comparison["pam"]`.

    Attributes:
        methods: For every method, skipped ones too, what `flp compare --json` gives: its `method`,
            `status`, `cost`, `excess` over the best in percent, `seconds`, and any `reason`.
    """

    def __init__(self, native: _native.Comparison, problem: Problem) -> None:
        plans = (Plan(plan, problem) for plan in native.plans() if plan)
        self._native, self._plans = native, {plan.method: plan for plan in plans}
        self.methods: list[dict[str, Any]] = json.loads(native.report("json"))["methods"]

    def __getitem__(self, method: str) -> Plan:
        return self._plans[method]

    def __iter__(self) -> Iterator[str]:
        return iter(self._plans)

    def __len__(self) -> int:
        return len(self._plans)

    def to_frame(self) -> Any:
        """`methods` as a DataFrame."""
        import pandas

        return pandas.DataFrame(self.methods).set_index("method")

    def __repr__(self) -> str:
        return self._native.report("brief")
