"""CGAL + Algorithm 1 at d = 10,000, and against the same formulas on dense matrices at d = 2,000."""

import tracemalloc

import numpy as np
from common import table_instance, timed
from references import plain_cgal

import sils_helpers as sils


def the_papers_method(problem: sils.Problem) -> sils.Rounding:
    return sils.randomized_rounding(problem, sils.solve_sdp(problem, "cgal"), draws=1000)


def main() -> None:
    for family in ("toeplitz", "model2", "model3"):
        problem = table_instance(family, 10_000).problem(exact_sparsity=False)
        relaxation, qp_seconds = timed(sils.solve_sdp, problem)
        seconds = np.median([timed(the_papers_method, problem)[1] for _ in range(3)])
        tracemalloc.start()  # NumPy reports its arrays to it, on every platform
        sils.solve_sdp(problem, "cgal")
        peak = tracemalloc.get_traced_memory()[1] + problem.cost.data.nbytes
        tracemalloc.stop()
        print(f"{family}, d = 10,000: CGAL + Algorithm 1 {seconds:.1f} s, {peak / 1e9:.2f} GB with the data")
        print(f"    the SDP to 1e-4 as a QP: {qp_seconds:.2f} s, {relaxation.status}")
    problem = table_instance("model3", 2000).problem(exact_sparsity=False)
    (ours, fast), (W, slow) = timed(sils.solve_sdp, problem, "cgal"), timed(plain_cgal, problem)
    print(f"d = 2,000: ours {fast:.1f} s, dense {slow:.1f} s, ratio {slow / fast:.1f}")
    print(f"    their W differ by {np.abs(ours.matrix() - W).max():.0e}")


if __name__ == "__main__":
    main()
