"""CGAL's multiplier, updated in cache-sized blocks of its float32 upper triangle."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.optimize import brentq

from . import polytope

BLOCK_ENTRIES = 1 << 17
CROWD = 2_000_000
NEWTON_PASSES = 50


class Multiplier:
    """y, and the projection of Z = W + y / beta on the paper's K.

    K leaves the first row free, so y is zero there. Its diagonal is kept apart, in float64.
    """

    def __init__(self, order: int, sigma: int) -> None:
        self.order, self.radius = order, float(sigma**2)
        self.upper = np.zeros((order, order), dtype=np.float32)
        self.diagonal = np.zeros(order)
        self.threshold = 0.0

    def blocks(self, factor: np.ndarray, beta: float) -> Iterator[tuple[tuple[slice, slice], np.ndarray]]:
        """The strict upper triangle of Z_x, a few rows at a time."""
        F, start = factor.astype(np.float32), 1
        while start < self.order:
            stop = min(self.order, start + max(8, BLOCK_ENTRIES // (self.order - start)))
            where = slice(start, stop), slice(start, self.order)
            Z = F[start:stop] @ F[start:].T
            Z += self.upper[where] * np.float32(1 / beta)
            Z[:, : stop - start] *= ~np.tri(stop - start, dtype=bool)
            yield where, Z
            start = stop

    def entries_above(self, floor: float, factor: np.ndarray, beta: float) -> tuple[np.ndarray, float]:
        """Their sizes, and the share of Z that was searched: under 1 if they were too many to keep."""
        kept, count, rows_left = [], 0, 0
        for (rows, _), Z in self.blocks(factor, beta):
            kept.append(Z[np.abs(Z, out=Z) > floor])
            count, rows_left = count + len(kept[-1]), self.order - rows.stop
            if count > CROWD:
                break
        return np.concatenate(kept), 1 - (rows_left / self.order) ** 2

    def newton(self, t: float, room: Callable[[float], float], factor: np.ndarray, beta: float) -> float:
        """The threshold from a guess t, by passes over Z that store nothing. Coherent data needs this."""
        for _pass in range(NEWTON_PASSES):
            total, count = 0.0, 0
            for _, Z in self.blocks(factor, beta):
                np.maximum(np.subtract(np.abs(Z, out=Z), np.float32(t), out=Z), 0, out=Z)
                total, count = total + float(Z.sum()), count + int(np.count_nonzero(Z > 0))
            slope = count + (room(1.001 * t) - room(t)) / (0.001 * t or 1.0)
            t, last = max(t + (total - room(t)) / slope, 0.0) if count else t / 2, t
            if abs(t - last) <= 1e-4 * t:
                break
        return t

    def excess(self, factor: np.ndarray, beta: float) -> np.ndarray:
        """Set the projection's l1 threshold, and return the diagonal of Z - P_K(Z)."""
        diagonal = np.square(factor).sum(axis=1) + self.diagonal / beta

        def projected(t: float) -> np.ndarray:
            return np.minimum(diagonal[1:] - np.clip(diagonal[1:], -t, t), 1)

        def room(t: float) -> float:
            """What the diagonal leaves of the l1 budget for the upper triangle."""
            return float(self.radius - np.abs(projected(t)).sum()) / 2

        def overspend(t: float) -> float:
            return np.maximum(sizes - t, 0).sum(dtype=float) - room(t)

        for floor in (self.threshold / 2, self.threshold / 16, 0.0):  # entries under it cannot matter
            sizes, share = self.entries_above(floor, factor, beta)
            if share < 1 or floor == 0 or overspend(floor) > 0:
                break
        floor = max(floor, polytope.l1_threshold(sizes, share * self.radius / 2))
        if share < 1:
            self.threshold = self.newton(floor, room, factor, beta)
        else:
            sizes = sizes[sizes > floor]
            top = float(max(sizes.max(initial=0), np.abs(diagonal).max()))
            self.threshold = brentq(overspend, floor, top, rtol=1e-6) if overspend(floor) > 0 else floor
        return diagonal - np.append(1.0, projected(self.threshold))

    def gradient(self, Q: np.ndarray, factor: np.ndarray, beta: float, out: np.ndarray) -> None:
        """out = Q + beta (Z - P_K(Z))."""
        diagonal = self.excess(factor, beta)
        for where, Z in self.blocks(factor, beta):
            np.clip(Z, -self.threshold, self.threshold, out=Z)
            Z *= np.float32(beta)
            np.add(Q[where], Z, out=out[where])
        out[0] = Q[0]
        np.fill_diagonal(out, Q.diagonal() + beta * diagonal)

    def ascend(self, factor: np.ndarray, beta: float, longest: float, room: float, work: np.ndarray) -> None:
        """y += min(longest, room / |r|^2) r, where r = W - P_K(Z)."""
        diagonal = self.excess(factor, beta) - self.diagonal / beta
        squared, visited = float(diagonal @ diagonal), []
        for where, Z in self.blocks(factor, beta):
            np.clip(Z, -self.threshold, self.threshold, out=Z)
            Z -= self.upper[where] * np.float32(1 / beta)
            squared += 2 * float(np.vdot(Z, Z))
            work[where] = Z
            visited.append(where)
        step = min(longest, room / squared) if squared else longest
        self.diagonal += step * diagonal
        for where in visited:
            self.upper[where] += np.float32(step) * work[where]
