"""The quantities that Lemma 1 and the recovery theorems are written in (theory/04_lemma_1_duality)."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """What a search over delta and mu2 found. Failing means "not certified", not "not recovered".

    Attributes
    ----------
    name : str
        "Lemma 1", or the letter of the conditions, "A" to "E".
    holds : bool
        Whether they all hold.
    margins : dict of str to float
        Each condition's slack at the best parameters; NaN if the search never reached it. "Y11" is the dual
        matrix's corner, which must be positive.
    delta : float
        The paper's delta, as the search chose it. It, `mu2` and `mu3` are NaN if the search never began.
    mu2 : float
        The multiplier of the trace constraint.
    mu3 : float
        The multiplier of the l1 constraint.
    certificate : ndarray of shape (d + 1, d + 1) or None
        The proof's dual matrix, for `check_witness`, if the conditions hold and give one. C and D give
        none.
    undecided : bool
        True if no margin is clearly negative, but rounding leaves the conclusion in doubt.
    """

    name: str
    holds: bool
    margins: dict[str, float]
    delta: float = np.nan
    mu2: float = np.nan
    mu3: float = np.nan
    certificate: np.ndarray | None = None
    undecided: bool = False

    def __repr__(self) -> str:
        reached = {name: value for name, value in self.margins.items() if not np.isnan(value)}
        margins = ", ".join(f"{name}: {round(value, 12) + 0:.3g}" for name, value in reached.items())
        outcome = "holds" if self.holds else "is undecided" if self.undecided else "fails"
        return f"Report({self.name} {outcome}; margins {margins})"


def largest(A: np.ndarray) -> float:
    """The largest entry in size, which the paper writes as an infinity norm."""
    return float(np.abs(A).max(initial=0))


def least_eigenvalue(A: np.ndarray) -> float:
    return float(np.linalg.eigvalsh(A).min(initial=np.inf))


class Blocks:
    """G = M'M/n and y = -M'b/n, split by the support S of x and its complement N."""

    def __init__(self, G: np.ndarray, y: np.ndarray, x: np.ndarray) -> None:
        S, N = self.S, self.N = np.flatnonzero(x), np.flatnonzero(x == 0)
        self.G, self.y, self.sigma = G, y, len(S)
        self.x_S, self.y_S, self.y_N = x[S], y[S], y[N]
        self.G_SS, self.G_NS, self.G_NN = G[np.ix_(S, S)], G[np.ix_(N, S)], G[np.ix_(N, N)]
        self.Y11 = float(-self.y_S @ self.x_S)
        self.lam = least_eigenvalue(self.G_SS)
        self.descent = -self.x_S * (self.y_S + self.G_SS @ self.x_S)
        self.delta_plus_sigma_mu3 = self.lam + float(self.descent.min())
        self.gradient_N = self.G_NS @ self.x_S + self.y_N
        self.scale = max(largest(G), largest(y)) or 1.0
        self.tiny = 1e-9 * (max(largest(self.G_SS), largest(self.y_S)) or self.scale)  # of the columns in use

    def mu3(self, delta: float) -> float:
        return (self.delta_plus_sigma_mu3 - delta) / self.sigma

    def centred_mu2(self, delta: float) -> float:
        """The allowed mu2 that brings the diagonal of G_NN + mu2 I nearest to zero."""
        diagonal = self.G_NN.diagonal()
        return float(min(delta - self.lam, -(diagonal.max() + diagonal.min()) / 2 if len(self.N) else np.inf))

    @property
    def tan_squared(self) -> float:
        return max(float(self.sigma * self.y_S @ self.y_S) / self.Y11**2 - 1, 0.0)

    def Y_SS(self, delta: float) -> np.ndarray:
        mu3 = self.mu3(delta)
        return self.G_SS + np.diag(self.descent - self.sigma * mu3) + mu3 * np.outer(self.x_S, self.x_S)

    def explained(self, delta: float, Y_NS: np.ndarray) -> np.ndarray:
        """The least Y_NN that 1A allows: y_N y_N'/Y11 + H_NS pinv(H_SS) H_SN."""
        H_SS = self.Y_SS(delta) - np.outer(self.y_S, self.y_S) / self.Y11
        H_NS = Y_NS - np.outer(self.y_N, self.y_S) / self.Y11
        # x_S spans the null space of H_SS and H_NS x_S = 0, so filling it in gives the pseudo-inverse.
        filling = (largest(H_SS) or self.scale) * np.outer(self.x_S, self.x_S)
        inverse = np.linalg.pinv(H_SS + filling, hermitian=True)
        return np.outer(self.y_N, self.y_N) / self.Y11 + H_NS @ inverse @ H_NS.T

    def dual_matrix(self, delta: float, Y_NS: np.ndarray, Y_NN: np.ndarray) -> np.ndarray:
        S, N, Y = self.S + 1, self.N + 1, np.empty((len(self.y) + 1,) * 2)
        Y[0] = Y[:, 0] = np.append(self.Y11, self.y)
        Y[np.ix_(S, S)], Y[np.ix_(N, N)] = self.Y_SS(delta), (Y_NN + Y_NN.T) / 2
        Y[np.ix_(N, S)], Y[np.ix_(S, N)] = Y_NS, Y_NS.T
        return Y

    def refusal(self, name: str, conditions: list[str], key: str, highest_delta: float) -> Report | None:
        """A failing report if Y11 <= 0, or if condition `key` leaves no positive delta."""
        if min(self.Y11, highest_delta) > self.tiny:
            return None
        margins = {"Y11": self.Y11} | dict.fromkeys(conditions, np.nan)
        undecided = min(self.Y11, highest_delta) > -self.tiny
        return Report(name, False, margins | {key: highest_delta / self.sigma}, undecided=undecided)
