"""flp's own Python package on a graph, as a symmetric SciPy matrix."""

from typing import cast

import flp
from scipy.sparse import csr_array

from protocol import Edges, Job

if __name__ == "__main__":
    job = Job.from_arguments(__doc__)
    edges = Edges.read(job.input)
    one_way = csr_array((edges.lengths, (edges.sources, edges.targets)), (edges.vertex_count,) * 2)
    graph = one_way + one_way.T
    with job.timed():
        plan = flp.solve(graph, job.k, seed=job.seed)
    job.answer(cast(list[int], plan.sites))
