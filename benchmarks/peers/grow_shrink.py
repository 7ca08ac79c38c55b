"""NetworKit's GroupClosenessGrowShrink from random sites. Times the search alone."""

import networkit
import numpy as np

from protocol import Edges, Job

if __name__ == "__main__":
    job = Job.from_arguments(__doc__)
    edges = Edges.read(job.input)
    ends = (edges.sources.astype(np.uint64), edges.targets.astype(np.uint64))
    # Without weights NetworKit can use breadth-first search.
    weighted = bool((edges.lengths != 1).any())
    graph = networkit.GraphFromCoo((edges.lengths, ends), edges.vertex_count, weighted=weighted)
    networkit.setSeed(job.seed, True)
    start = np.random.default_rng(job.seed).choice(edges.vertex_count, job.k, replace=False)
    with job.timed():
        search = networkit.centrality.GroupClosenessGrowShrink(graph, start.tolist())
        search.run()
    job.answer(search.groupMaxCloseness())
