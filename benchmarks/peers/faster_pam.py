"""The kmedoids package's FasterPAM on a square matrix of raw little-endian f64 distances."""

import kmedoids

from protocol import Job

if __name__ == "__main__":
    job = Job.from_arguments(__doc__)
    matrix, _ = job.matrix()
    # The first call pays for imports.
    kmedoids.fasterpam(matrix[:2, :2].copy(), 1, random_state=job.seed)
    with job.timed():
        result = kmedoids.fasterpam(matrix, job.k, random_state=job.seed)
    job.answer(result.medoids)
