"""CGAL + Algorithm 1 at d = 10,000, and against the plain dense version at d = 4,000."""

import resource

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
        seconds, peak = (
            timed(the_papers_method, problem)[1],
            resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
        )
        print(f"{family}, d = 10,000: CGAL + Algorithm 1 {seconds:.1f} s, process peak {peak / 1e6:.2f} GB")
        print(f"    the SDP to 1e-4 as a QP: {qp_seconds:.2f} s, {relaxation.status}")
    problem = table_instance("model3", 4000).problem(exact_sparsity=False)
    (tuned, fast), (W, slow) = timed(sils.solve_sdp, problem, "cgal"), timed(plain_cgal, problem)
    print(f"d = 4,000: tuned {fast:.1f} s, plain {slow:.1f} s, ratio {slow / fast:.1f}")
    print(f"    their W differ by {np.abs(tuned.matrix() - W).max():.0e}")


if __name__ == "__main__":
    main()
