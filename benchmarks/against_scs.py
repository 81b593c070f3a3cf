"""Our SDP solver and our verdicts against cvxpy + SCS, on the exact form at d = 100."""

from collections import Counter

import numpy as np
from common import grid_sample, timed

import sils_helpers as sils
from sils_helpers._relaxation.polytope import violation


def main() -> None:
    seconds, errors, outcomes = Counter[str](), {"auto": list[float](), "scs": list[float]()}, Counter[str]()
    cases = grid_sample(60)
    for case in cases:
        problem = case.problem()
        verdict, elapsed = timed(sils.recovers, problem, case.x)
        seconds["verdicts"] += elapsed
        outcomes[str(verdict.outcome)] += 1
        truth = sils.solve_sdp(problem, tol=1e-6).lower_bound  # warns if it is less accurate
        for method, tol in [("auto", 1e-4), ("scs", 1e-5)]:
            result, elapsed = timed(sils.solve_sdp, problem, method, tol)
            seconds[method] += elapsed
            errors[method].append(max(abs(result.value / truth - 1), violation(result.matrix(), 5, True)))
        seconds["scs, loose"] += timed(sils.solve_sdp, problem, "scs", 1e-4)[1]
    print(f"{len(cases)} instances; verdicts {dict(outcomes)}")
    for name, total in seconds.items():
        tight, loose = seconds["scs"] / total, seconds["scs, loose"] / total
        print(f"{name:11} {total:7.2f} s   1/{tight:.0f} of SCS at 1e-5, 1/{loose:.0f} of SCS at 1e-4")
    for method, values in errors.items():
        print(f"{method}: value or constraint error, median {np.median(values):.0e}")


if __name__ == "__main__":
    main()
