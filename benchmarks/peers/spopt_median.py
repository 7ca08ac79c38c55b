"""spopt's p-median model on HiGHS, for a matrix of costs with weights."""

import pulp
from spopt.locate import PMedian

from protocol import Job

if __name__ == "__main__":
    job = Job.from_arguments(__doc__)
    matrix, weights = job.matrix()
    with job.timed():
        model = PMedian.from_cost_matrix(matrix, weights, p_facilities=job.k)
        model.solve(pulp.HiGHS(msg=False, random_seed=job.seed), results=False)
    job.answer(site for site, opened in enumerate(model.fac_vars) if opened.value() > 0.5)
