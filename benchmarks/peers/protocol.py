"""How flp-bench talks to a peer: arguments and a file in, one JSON object out."""

import argparse
import json
import math
import signal
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


@dataclass
class Job:
    """One run of a peer."""

    input: Path
    k: int
    seed: int
    limit: float
    capacity: int | None
    radius: float | None
    weights: Path | None
    method: str
    seconds: float = 0.0

    @classmethod
    def from_arguments(cls, description: str | None) -> "Job":
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("input", type=Path)
        parser.add_argument("-k", type=int, required=True, help="the number of sites")
        parser.add_argument("--seed", type=int, default=0)
        parser.add_argument("--limit", type=float, default=0.0, help="seconds for the timed part")
        parser.add_argument("--capacity", type=int, help="the most vertices per site")
        parser.add_argument("--radius", type=float, help="how far a site covers")
        parser.add_argument("--weights", type=Path, help="a raw f64 for each row of a matrix")
        parser.add_argument("--method", default="refined", help="which of flp's methods to run")
        return cls(**vars(parser.parse_args()))

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Times the method alone. At the limit SIGALRM ends the process, even in native code."""
        signal.setitimer(signal.ITIMER_REAL, self.limit)
        start = time.perf_counter()
        yield
        self.seconds = time.perf_counter() - start
        signal.setitimer(signal.ITIMER_REAL, 0)

    def matrix(self) -> tuple[NDArray[np.float64], NDArray[np.float64] | None]:
        """The input as raw little-endian f64 costs, and the weights; without them, square."""
        costs = np.fromfile(self.input, dtype="<f8")
        weights = None if self.weights is None else np.fromfile(self.weights, dtype="<f8")
        rows = math.isqrt(costs.size) if weights is None else len(weights)
        return costs.reshape(rows, -1), weights

    def answer(self, sites: Iterable[int], *, proven: bool = False) -> None:
        sites = [int(site) for site in sites]
        print(json.dumps({"seconds": self.seconds, "sites": sites, "proven": proven}))


@dataclass
class Edges:
    """A connected undirected graph, each edge once, with vertices numbered from 0."""

    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    lengths: NDArray[np.float64]

    @classmethod
    def read(cls, path: Path) -> "Edges":
        """Reads a CSV file with the header source,target,length."""
        columns = np.loadtxt(path, delimiter=",", skiprows=1, dtype="i4,i4,f8", unpack=True)
        return cls(*(np.ascontiguousarray(column) for column in columns))

    @property
    def vertex_count(self) -> int:
        return int(max(self.sources.max(), self.targets.max())) + 1
