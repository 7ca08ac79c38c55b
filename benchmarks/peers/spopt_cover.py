"""spopt's maximal covering model on HiGHS, for a CSV file with the header id,lon,lat,weight."""

import numpy as np
import pulp
from sklearn.metrics.pairwise import haversine_distances
from spopt.locate import MCLP

from protocol import Job

EARTH_RADIUS = 6_371_008.8

if __name__ == "__main__":
    job = Job.from_arguments(__doc__)
    lon, lat, weights = np.loadtxt(job.input, delimiter=",", skiprows=1, usecols=(1, 2, 3)).T
    matrix = EARTH_RADIUS * haversine_distances(np.radians(np.column_stack([lat, lon])))
    with job.timed():
        model = MCLP.from_cost_matrix(matrix, weights, job.radius, p_facilities=job.k)
        model.solve(pulp.HiGHS(msg=False, random_seed=job.seed), results=False)
    job.answer(site for site, opened in enumerate(model.fac_vars) if opened.value() > 0.5)
