"""The 24 instances of Tables 8-10 with c = 0: the SDP against the printed values, and `solve` in 5 s."""

import numpy as np
from common import timed
from references import BEST_KNOWN

import sils_helpers as sils
from sils_helpers import datasets


def main() -> None:
    print("  d  k  sigma  (ours - printed)/sigma  seconds  printed seconds   solve  best known")
    for number in (8, 9, 10):
        for row in datasets.printed_table(number).itertuples():
            P = datasets.load(f"bqp{row.d}", row.instance).matrix
            problem = sils.Problem.quadratic(P, np.zeros(row.d), row.sigma)
            relaxation, seconds = timed(sils.solve_sdp, problem)
            known = BEST_KNOWN[row.d, row.instance][[2, 5, 10, 20].index(row.sigma)]
            best, elapsed = timed(sils.solve, problem, 4.8, progress=False)
            above = (relaxation.value - row.sdp_obj) / row.sigma
            print(
                f"{row.d:3} {row.instance:2} {row.sigma:6} {above:23.2f} "
                f"{seconds:8.2f} {row.sdp_time:16.0f} {best.objective:7.0f} {known:11}   in {elapsed:.2f} s"
            )


if __name__ == "__main__":
    main()
