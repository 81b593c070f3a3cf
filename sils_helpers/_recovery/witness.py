"""Checking a verdict's witness, with nothing but linear algebra, as theory/03b_duality does.

A witness in floating point meets its equations only nearly. It passes if it is within TOLERANCE of one
that meets them exactly, and that one holds by more than all the rounding. So the tolerance decides
which matrices count as witnesses, and not whether the verdict is true. The exception is a problem with
no noise, where a distant W whose cost is zero to that tolerance counts as a tie.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from .. import _checks
from .._cost import EPS
from .._problem import Problem
from .._relaxation import polytope
from .certificate import Certificates
from .expansion import Expansion, is_definite
from .rival import rival

TOLERANCE = 1e-9
TIE_DISTANCE = 1e-3  # a W nearer than this to the lift may just be an unconverged copy of it
EXACT_ORDER = 12  # close calls that move at most so many rows of W are settled in rational arithmetic
EXACT_ROWS = 20_000  # of M; with more, that would take minutes

_rational = np.frompyfunc(Fraction, 1, 1)


def check_witness(problem: Problem, x: Any, outcome: str, witness: Any) -> bool:
    """Whether `witness` proves `outcome`. False if rounding leaves that in doubt.

    Parameters
    ----------
    problem : Problem
        Its relaxation is the SDP in question.
    x : array-like of shape (d,)
        The vector whose recovery is asserted or denied.
    outcome : {"yes", "no", "undecided"}
        The verdict to check.
    witness : array-like of shape (d + 1, d + 1) or None
        For "yes" it is a dual matrix Y that is positive semidefinite with null space spanned by w = (1, x),
        such that ww' maximises <Y - Q, W> over the SDP's linear constraints. For "no" it is a feasible W,
        other than ww', that costs no more.

    Returns
    -------
    bool
        Always False for "undecided", for an infeasible x, and for a witness that is missing or of the wrong
        shape.
    """
    _checks.one_of("outcome", outcome, ["yes", "no", "undecided"])
    if outcome == "undecided" or witness is None or not problem.is_feasible(x):
        return False
    A = np.asarray(witness, dtype=float)
    if A.shape != (problem.d + 1,) * 2 or not np.isfinite(A).all():
        return False
    norms = np.sqrt(np.abs(A.diagonal()))
    if (np.abs(A - A.T) > TOLERANCE * np.outer(norms, norms)).any():
        return False
    at = Expansion(problem, problem.as_vector(x))
    return confirmed(at, outcome, at.to_local((A + A.T) / 2)) is not None


def confirmed(at: Expansion, outcome: str, A: np.ndarray) -> np.ndarray | None:
    """The witness that a symmetric A, in the expansion's coordinates, is or leads to. None if it fails."""
    if outcome == "yes":
        return A if _near_certificate(at, A) else None
    return A if _is_rival(at, A) else _nearby_rival(at, A)


def _near_certificate(at: Expansion, Y: np.ndarray) -> bool:
    certificates, given, k = Certificates(at), Y[1:, 1:] - at.G, at.k
    mu = (np.abs(given) - at.G_error)[~np.eye(len(given), dtype=bool)].max(initial=0)
    U = certificates.build(mu, given)
    np.fill_diagonal(U[k:, k:], np.minimum(U.diagonal(), given.diagonal())[k:])
    norms = np.sqrt(at.sizes + np.abs(U.diagonal()))
    norms = np.append(norms[:k].sum() or norms.min(), norms)
    errors = np.pad(certificates.errors(U), (1, 0), constant_values=0)
    allowed = TOLERANCE * np.outer(norms, norms) + 4 * errors
    return bool((np.abs(Y - at.bordered(at.G + U)) <= allowed).all()) and certificates.proves(U)


def _moments(at: Expansion, W: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """W's v and X, and a bound on the rounding in X."""
    change, x = W - at.lift, at.lift[0, 1:]
    v, shifts = change[0, 1:], np.outer(change[0, 1:], x)
    X = change[1:, 1:] - (shifts + shifts.T)
    moved = (W[1:] != np.outer(x, W[0])).any(axis=1)  # the other rows of X are exactly zero
    errors = 2 * EPS * (np.abs(X) + np.abs(shifts) + np.abs(shifts.T) + np.abs(np.outer(v, v)))
    return v, X * np.outer(moved, moved), errors * np.outer(moved, moved)


def _extra_cost(at: Expansion, v: np.ndarray, X: np.ndarray, errors: np.ndarray) -> tuple[float, float]:
    """How much more W costs than the lift, and a bound on the rounding in that."""
    summing = (len(X) + 2) * EPS
    error = 2 * (at.g_error + summing * np.abs(at.g)) @ np.abs(v) + np.vdot(at.G_error, np.abs(X))
    error += np.vdot(np.abs(at.G), errors + summing * np.abs(X))
    return float(2 * at.g @ v + (at.G * X).sum(axis=1).sum()), float(error)


def _is_rival(at: Expansion, W: np.ndarray) -> bool:
    """Whether a symmetric W differs from the lift, is feasible and costs no more, beyond any doubt.

    Its trace may fall short by rounding: the shortfall is charged to the cheapest diagonal entry.
    """
    v, X, errors = _moments(at, W)
    extra, error = _extra_cost(at, v, X, errors)
    moved, diagonal = np.flatnonzero(X.diagonal()), W.diagonal()[1:]
    if extra > error or W[0, 0] != 1 or diagonal.max() > 1 or not len(moved):
        return False
    shortfall = math.fsum([at.sigma, *(-diagonal).tolist()])
    sizes = np.abs(W[1:, 1:])
    filled = [at.sigma, *(-diagonal).tolist()] if at.exact else []
    if shortfall < 0 or math.fsum([*sizes[sizes > 0].tolist(), *filled, -(at.sigma**2)]) > 0:
        return False
    charge = 0.0
    if at.exact and shortfall:
        cheapest = at.sizes[diagonal < 1 - EPS].min(initial=np.inf)
        charge = 2 * shortfall * cheapest if shortfall <= EPS else np.inf
    block, still = np.ix_(moved, moved), X.diagonal() == 0
    if (W[1:][still] != np.outer(at.lift[0, 1:][still], W[0])).any():
        return False
    small = len(moved) <= EXACT_ORDER
    rows = np.append(0, moved + 1)
    definite = is_definite((X - np.outer(v, v))[block], errors[block])
    if not (definite or (small and _exactly_semidefinite(W[np.ix_(rows, rows)]))):
        return False
    small = small and at.problem.cost.n <= EXACT_ROWS
    return extra + error + charge < 0 or (small and _exact_extra_cost(at, W) <= -charge)


def _nearby_rival(at: Expansion, W: np.ndarray) -> np.ndarray | None:
    """If W is a rival to within the tolerance, the true one that its second moments lead to."""
    v, X, errors = _moments(at, W)
    extra, error = _extra_cost(at, v, X, errors)
    breach = max(-np.linalg.eigvalsh(W)[0], polytope.violation(W, at.sigma, at.exact))
    distance = np.abs(W - at.lift).max()
    if breach > TOLERANCE * distance + len(W) ** 2 * EPS:
        return None
    if at.noiseless:  # nothing costs less than zero, and floating point cannot show an exact tie
        ties = extra + error <= TOLERANCE * distance * at.problem.cost.resolution
        return W if ties and distance > TIE_DISTANCE else None
    if extra + error >= 0:
        return None
    values, vectors = np.linalg.eigh(X)
    repaired = rival(at, vectors * values.clip(0) @ vectors.T)
    return repaired if repaired is not None and _is_rival(at, repaired) else None


def _exactly_semidefinite(W: np.ndarray) -> bool:
    A = _rational(W)
    while len(A):
        if A[0, 0] < 0 or (A[0, 0] == 0 and A[0].any()):
            return False
        A = A[1:, 1:] - np.outer(A[0, 1:], A[0, 1:] / (A[0, 0] or 1))
    return True


def _exact_extra_cost(at: Expansion, W: np.ndarray) -> Fraction:
    problem, W, lift = at.problem, at.from_local(W), at.from_local(at.lift)
    used = np.flatnonzero(W.diagonal() + lift.diagonal())
    block = np.ix_(used, used)
    change = _rational(W[block]) - _rational(lift[block])
    if problem.M is None or problem.b is None:
        return (_rational(problem.cost_matrix()[block]) * change).sum()
    A = _rational(np.column_stack([-problem.b, problem.M[:, used[1:] - 1]]))
    return (A @ change * A).sum() / len(A)
