"""The paper's capacitated pipeline on k-means-constrained. Times embedding plus clustering."""

from k_means_constrained import KMeansConstrained

from fastmap import adjacency, embed, snap
from protocol import Edges, Job

if __name__ == "__main__":
    job = Job.from_arguments(__doc__)
    graph = adjacency(Edges.read(job.input))
    with job.timed():
        points = embed(graph, job.seed)
        model = KMeansConstrained(job.k, size_max=job.capacity, n_init=1, random_state=job.seed)
        model.fit(points)
    job.answer(snap(points, model.cluster_centers_))
