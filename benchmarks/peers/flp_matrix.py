"""flp's own Python package on a matrix of costs."""

from typing import Any, cast

import flp

from protocol import Job

if __name__ == "__main__":
    job = Job.from_arguments(__doc__)
    matrix, weights = job.matrix()
    method = cast(Any, job.method)
    with job.timed():
        costs = flp.CostMatrix(matrix)
        plan = flp.solve(costs, job.k, weights=weights, method=method, seed=job.seed)
    job.answer(cast(list[int], plan.sites), proven=plan.status == "optimal")
