"""Del Pia and Zhou's sufficient conditions for SILS'-SDP to recover x, as corrected in docs/errata.md.

Each checker searches for delta and mu2 itself and returns a `Report`. They are taught in
theory/04_lemma_1_duality, theory/05_theorem_3 (A), theory/06_theorem_4 (B and C), theory/07_theorem_6 (D)
and theory/08_theorem_8 (E).
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from . import _checks
from ._problem import Problem
from ._recovery import searches
from ._recovery.blocks import Blocks, Report, largest, least_eigenvalue
from ._recovery.certificate import rows_with_sums
from ._recovery.witness import check_witness

__all__ = ["Report", "check_a", "check_b", "check_c", "check_d", "check_e", "check_lemma1"]


def check_lemma1(problem: Problem, x: Any) -> Report:
    """1A-1D with mu3 >= 0. A positive margin in 1A makes the optimum unique; 1B is an equation.

    Parameters
    ----------
    problem : Problem
        Built with `exact_sparsity=True`.
    x : array-like of shape (d,)
        The vector to recover, with entries in {0, ±1} and exactly sigma non-zeros.

    Returns
    -------
    Report
        The margins "Y11" and "1A" to "1D", and a certificate if they hold.
    """
    k = _blocks(problem, x)
    highest = k.delta_plus_sigma_mu3 - largest(k.gradient_N)
    if refusal := k.refusal("Lemma 1", ["1A", "1B", "1C", "1D"], "1C", highest):
        return refusal
    delta, U_NS, U_NN = searches.free_blocks(k, highest) if len(k.N) else (highest, k.G_NS, k.G_NN)
    mu2, mu3 = delta - k.lam, k.mu3(delta)
    U_NS, U_NN = rows_with_sums(U_NS, -k.gradient_N, mu3) * k.x_S, np.clip(U_NN, -mu3, mu3)
    Y_NS, Y_NN = k.G_NS + U_NS, k.G_NN + U_NN + mu2 * np.eye(len(k.N))
    margins = {
        "Y11": k.Y11,
        "1A": least_eigenvalue(Y_NN - k.explained(delta, Y_NS)),
        "1B": -largest(Y_NS @ k.x_S + k.y_N),
        "1C": mu3 - largest(U_NS),
        "1D": mu3 - largest(U_NN),
    }
    holds = margins["1A"] > k.tiny and min(margins.values()) > -k.tiny
    Y = k.dual_matrix(delta, Y_NS, Y_NN)
    return _confirmed(Report("Lemma 1", holds, margins, delta, mu2, mu3, Y), problem, x, k)


def check_a(problem: Problem, x: Any) -> Report:
    """A1 and A2 of Theorem 3.

    Parameters
    ----------
    problem : Problem
        Built with `exact_sparsity=True`.
    x : array-like of shape (d,)
        The vector to recover, with entries in {0, ±1} and exactly sigma non-zeros.

    Returns
    -------
    Report
        The margins "Y11", "A1" and "A2", and a certificate if they hold.
    """
    k = _blocks(problem, x)
    highest = k.delta_plus_sigma_mu3 - largest(k.gradient_N)
    if refusal := k.refusal("A", ["A1", "A2"], "A1", highest):
        return refusal
    R = k.G_NS - np.outer(k.y_N, k.y_S) / k.Y11
    RH = R - np.outer(R @ k.x_S, k.x_S) / k.sigma
    base = k.G_NN - np.outer(k.y_N, k.y_N) / k.Y11
    delta, Theta2 = searches.split_theta(k, base, RH, highest) if len(k.N) else (highest, base)
    mu2, mu3 = delta - k.lam, k.mu3(delta)
    shift = mu2 * np.eye(len(k.N)) - np.clip(Theta2, -mu3, mu3)
    a1, a2 = mu3 - largest(k.gradient_N) / k.sigma, least_eigenvalue(base - RH @ RH.T / delta + shift)
    Y = k.dual_matrix(delta, k.G_NS - np.outer(k.gradient_N, k.x_S) / k.sigma, k.G_NN + shift)
    report = Report("A", a2 > k.tiny, {"Y11": k.Y11, "A1": a1, "A2": a2}, delta, mu2, mu3, Y)
    return _confirmed(report, problem, x, k)


def check_b(problem: Problem, x: Any) -> Report:
    """B1 (with the block G_NS) and B2 of Theorem 4.

    Parameters
    ----------
    problem : Problem
        Built with `exact_sparsity=True`.
    x : array-like of shape (d,)
        The vector to recover, with entries in {0, ±1} and exactly sigma non-zeros.

    Returns
    -------
    Report
        The margins "Y11", "B1" and "B2", and a certificate if they hold.
    """
    k = _blocks(problem, x)
    return _confirmed(_condition_b(k), problem, x, k)


def check_c(problem: Problem, x: Any) -> Report:
    """C1-C3 of Corollary 5, after scaling M and b together so that no column is longer than sqrt(n).

    Parameters
    ----------
    problem : Problem
        Built with `exact_sparsity=True`.
    x : array-like of shape (d,)
        The vector to recover, with entries in {0, ±1} and exactly sigma non-zeros.

    Returns
    -------
    Report
        The margins "Y11" and "C1" to "C3", in the scaled units. It has no certificate.
    """
    k = _blocks(problem, x)
    longest = k.G.diagonal().max() or 1.0
    k = Blocks(k.G / longest, k.y / longest, problem.as_vector(x))
    lengths = np.sqrt(np.where(k.G.diagonal() > 0, k.G.diagonal(), np.inf))
    coherence = largest(k.G / lengths / lengths[:, None] * (1 - np.eye(problem.d)))
    signal, leak = float((-k.y_S * k.x_S).min()), largest(k.y_N)
    head = k.lam - largest(k.G_SS @ k.x_S) + signal
    if refusal := k.refusal("C", ["C1", "C2", "C3"], "C1", head - leak):
        return refusal

    def margins(delta: float) -> dict[str, float]:
        Delta = head - delta - max(leak, leak**2 * (k.sigma / k.Y11 + k.tan_squared / delta))
        unevenness = largest(k.G_NN.diagonal() + k.centred_mu2(delta))
        share = Delta / k.sigma
        return {"Y11": k.Y11, "C1": Delta, "C2": share - unevenness, "C3": share - coherence}

    def shortfall(delta: float) -> float:
        return -min(margins(delta)["C2"], margins(delta)["C3"])

    delta = float(minimize_scalar(shortfall, bounds=(k.tiny, head), options={"xatol": k.tiny}).x)
    return Report("C", shortfall(delta) < -k.tiny, margins(delta), delta, k.centred_mu2(delta), k.mu3(delta))


def check_d(Sigma: Any, z: Any, x: Any) -> Report:
    """D2 and D3 of Theorem 6 as n grows without limit, for rows of covariance Sigma and b = Mz + noise.

    D1 bounds a sampling error by constants that the paper does not give, and holds in the limit.

    Parameters
    ----------
    Sigma : array-like of shape (d, d)
        The covariance of a row of M.
    z : array-like of shape (d,)
        The real vector that makes b.
    x : array-like of shape (d,)
        The vector to recover, with entries in {0, ±1}. Its non-zeros set sigma.

    Returns
    -------
    Report
        The margins "Y11", "D2" and "D3". It has no certificate.
    """
    Sigma = _checks.matrix("Sigma", Sigma)
    z = _checks.vector("z", z, len(Sigma), f"Sigma has {len(Sigma)} rows")
    if Sigma.shape != (len(z), len(z)):
        raise ValueError(f"shape mismatch: Sigma must be square, but its shape is {Sigma.shape}")
    limit = Problem.quadratic(Sigma, Sigma @ z, int(np.count_nonzero(x)) or 1, exact_sparsity=True)
    return replace(_renamed(check_b(limit, x), "D", {"B1": "D2", "B2": "D3"}), certificate=None)


def check_e(problem: Problem, z: Any) -> Report:
    """E1 and E2 of Theorem 8, with b - Mz as the noise. They are A1 and A2 at x = z.

    Parameters
    ----------
    problem : Problem
        Built with `exact_sparsity=True`.
    z : array-like of shape (d,)
        The vector that made b, with entries in {0, ±1} and exactly sigma non-zeros.

    Returns
    -------
    Report
        The margins "Y11", "E1" and "E2", and a certificate if they hold.
    """
    return _renamed(check_a(problem, z), "E", {"A1": "E1", "A2": "E2"})


def _condition_b(k: Blocks) -> Report:
    Y_NS = -np.outer(k.y_N, k.x_S) / k.sigma
    highest = k.delta_plus_sigma_mu3 - k.sigma * largest(k.G_NS - Y_NS)
    if refusal := k.refusal("B", ["B1", "B2"], "B1", highest):
        return refusal
    leak, diagonal, identity = largest(k.y_N), k.G_NN.diagonal(), np.eye(len(k.N))
    delta = highest
    if len(k.N):
        spread_out = max(np.ptp(diagonal) / 2, largest(k.G_NN - np.diag(diagonal)))
        wanted = max(leak * np.sqrt(k.tan_squared), k.lam - diagonal.min() - spread_out, 1e-4 * highest)
        delta = min(highest, wanted)
    mu2, mu3 = k.centred_mu2(delta), k.mu3(delta)
    b2 = mu3 - largest(k.G_NN + mu2 * identity) - leak**2 * (1 / k.Y11 + k.tan_squared / (k.sigma * delta))
    margins = {"Y11": k.Y11, "B1": (highest - delta) / k.sigma, "B2": float(b2) if len(k.N) else np.inf}
    holds = margins["B2"] > k.tiny
    Y = k.dual_matrix(delta, Y_NS, b2 * identity + k.explained(delta, Y_NS)) if holds else None
    return Report("B", holds, margins, float(delta), mu2, mu3, Y)


def _confirmed(report: Report, problem: Problem, x: Any, k: Blocks) -> Report:
    """The margins are rounded, so a condition holds only if its certificate passes the strict check."""
    if report.holds and check_witness(problem, x, "yes", report.certificate):
        return report
    undecided = bool(np.nanmin(list(report.margins.values())) > -k.tiny)
    return replace(report, holds=False, certificate=None, undecided=undecided)


def _blocks(problem: Problem, x: Any) -> Blocks:
    if not problem.exact_sparsity:
        raise ValueError("the recovery conditions are about SILS': set the problem's exact_sparsity=True")
    if not problem.is_feasible(x):
        raise ValueError(f"x must have entries in {{0, ±1}} and exactly {problem.sigma} non-zeros")
    Q = problem.cost_matrix()
    return Blocks(Q[1:, 1:], Q[0, 1:], problem.as_vector(x))


def _renamed(report: Report, name: str, names: dict[str, str]) -> Report:
    return replace(report, name=name, margins={names.get(key, key): m for key, m in report.margins.items()})
