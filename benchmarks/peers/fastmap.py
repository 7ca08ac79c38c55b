"""FastMap of the square roots of distances, on SciPy's Dijkstra, and the way back to vertices."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from protocol import Edges

DIMS = 10
PIVOT_HOPS = 10
EPSILON = 1e-4


def embed(graph: csr_array, seed: int) -> NDArray[np.float32]:
    """A row per vertex, in the precision that scikit-learn is fastest in."""
    random = np.random.default_rng(seed)
    axes = np.zeros((DIMS, graph.shape[0]))
    norms = np.zeros(graph.shape[0])
    trees: dict[int, NDArray[np.float64]] = {}

    def residuals(pivot: int, dims: int) -> NDArray[np.float64]:
        if pivot not in trees:
            trees[pivot] = dijkstra(graph, indices=pivot)
        embedded = norms + norms[pivot] - 2 * axes[:dims, pivot] @ axes[:dims]
        left: NDArray[np.float64] = trees[pivot] - embedded
        return left

    for dim in range(DIMS):
        a = b = int(random.integers(graph.shape[0]))
        from_a = from_b = residuals(b, dim)
        for _ in range(PIVOT_HOPS):
            farthest = int(from_b.argmax())
            if farthest in (a, b):
                break
            a, from_a, b, from_b = b, from_b, farthest, residuals(farthest, dim)
        span = from_a[b]
        if span < EPSILON:
            break
        axes[dim] = (from_a + span - from_b) / (2 * np.sqrt(span))
        norms += axes[dim] ** 2
    return np.ascontiguousarray(axes.T, dtype=np.float32)


def adjacency(edges: Edges) -> csr_array:
    """Stores both directions, which saves SciPy a transposition per tree."""
    shape = (edges.vertex_count, edges.vertex_count)
    one_way = csr_array((edges.lengths, (edges.sources, edges.targets)), shape=shape)
    return one_way + one_way.T


def snap(points: NDArray[np.float32], centres: NDArray[np.float32]) -> list[int]:
    """A different nearest row of `points` for each centre."""
    norms = np.einsum("ij,ij->i", points, points, dtype=np.float64)
    sites = []
    for centre in centres:
        sites.append(int((norms - 2 * (points @ centre)).argmin()))
        norms[sites[-1]] = np.inf
    return sites
