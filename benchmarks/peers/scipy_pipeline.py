"""The paper's pipeline on SciPy and scikit-learn. Times the embedding plus the clustering."""

from sklearn.cluster import KMeans

from fastmap import adjacency, embed, snap
from protocol import Edges, Job

if __name__ == "__main__":
    job = Job.from_arguments(__doc__)
    graph = adjacency(Edges.read(job.input))
    # The first fit pays for starting the thread pools.
    KMeans(1, n_init=1).fit([[0.0], [1.0]])
    with job.timed():
        points = embed(graph, job.seed)
        model = KMeans(job.k, n_init=1, random_state=job.seed).fit(points)
    job.answer(snap(points, model.cluster_centers_))
