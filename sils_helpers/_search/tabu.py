"""Tabu search over swap, sign-flip, add and drop moves (ours). beyond/how_the_proof_works uses it.

With h = Px - c, dropping x_k changes the cost by P_kk - 2 x_k h_k. Adding column j after that, with its
better sign, changes it by P_jj - 2 |h_j - x_k P_kj|. So all the moves of a step take O(sigma d) work.
"""

import time
from functools import lru_cache

import numpy as np

from .._problem import Problem

ROW_CACHE_BYTES = 50e6
COLUMN_TENURE, SLOT_TENURE = 15, 8  # the most extra steps a move stays tabu; random, to break cycles
EMPTY = -1


class Walk:
    """A feasible x, held as sigma slots that each carry a signed column or nothing."""

    def __init__(self, problem: Problem) -> None:
        cost = self.cost = problem.cost.explicit
        self.sigma, self.exact = problem.sigma, problem.exact_sparsity
        self.errors = cost.column_errors(self.sigma)
        self.row = lru_cache(int(ROW_CACHE_BYTES / (8 * cost.d)) + 1)(lambda j: cost.rows(np.array([j]))[0])

    def go_to(self, x: np.ndarray) -> None:
        cost, support = self.cost, np.flatnonzero(x)
        self.columns, self.signs = np.full(self.sigma, EMPTY), np.zeros(self.sigma)
        self.columns[: len(support)], self.signs[: len(support)] = support, x[support]
        self.rows = np.zeros((self.sigma, cost.d))
        self.rows[: len(support)] = x[support, None] * cost.rows(support)
        self._evaluate()

    def _evaluate(self) -> None:
        """Sum afresh, since updating would keep the rounding of a large column that has left."""
        self.half_gradient = self.rows.sum(axis=0) - self.cost.c
        self.value = float(self.signs @ (self.half_gradient[self.columns] - self.cost.c[self.columns]))

    @property
    def error(self) -> float:
        """A bound on the rounding in `value`. A smaller gain does not count."""
        return float(np.abs(self.signs) @ self.errors[self.columns]) + self.cost.roundoff * abs(self.value)

    @property
    def x(self) -> np.ndarray:
        x, used = np.zeros(self.cost.d), self.columns != EMPTY
        x[self.columns[used]] = self.signs[used]
        return x

    def changes(self) -> np.ndarray:
        """The change in cost from putting column j in slot i. The last column empties the slot."""
        diagonal, slots = self.cost.diagonal, np.flatnonzero(self.columns != EMPTY)
        held = self.columns[slots]
        pull = self.signs[slots] * self.half_gradient[held]
        removal = np.zeros(self.sigma)
        removal[slots] = diagonal[held] - 2 * pull
        change = np.empty((self.sigma, self.cost.d + 1))
        swap = change[:, :-1]
        np.abs(np.subtract(self.half_gradient, self.rows, out=swap), out=swap)
        swap *= -2
        swap += diagonal
        swap += removal[:, None]
        swap[:, held] = np.inf
        swap[slots, held] = 4 * (diagonal[held] - pull)
        change[:, -1] = np.inf
        if not self.exact:
            change[slots, -1] = removal[slots]
        return change

    def move(self, slot: int, column: int) -> None:
        if column == self.cost.d:
            self.columns[slot], self.signs[slot], self.rows[slot] = EMPTY, 0, 0
        else:
            downhill = -1.0 if self.half_gradient[column] > self.rows[slot, column] else 1.0
            sign = -self.signs[slot] if column == self.columns[slot] else downhill
            self.columns[slot], self.signs[slot], self.rows[slot] = column, sign, sign * self.row(column)
        self._evaluate()

    def search(
        self, x: np.ndarray, patience: int, rng: np.random.Generator, deadline: float = np.inf
    ) -> np.ndarray:
        """The best point seen, stopping after `patience` steps without gain. Zero is plain descent."""
        self.go_to(x)
        best, record, stale, step = x, self.value - self.error, 0, 0
        slot_free, column_free = np.zeros(self.sigma), np.zeros(self.cost.d + 1)
        while stale <= patience and time.perf_counter() < deadline:
            step += 1
            change = self.changes()
            slot, column = divmod(int(change.argmin()), self.cost.d + 1)
            if self.value + change[slot, column] >= record:  # a new record overrides the tabu
                change[slot_free > step] = np.inf
                change[:, column_free > step] = np.inf
                slot, column = divmod(int(change.argmin()), self.cost.d + 1)
                if not np.isfinite(change[slot, column]):
                    break
            tenure = 3 + rng.integers(min(self.cost.d // 4, COLUMN_TENURE) + 1)
            column_free[self.columns[slot]] = step + tenure
            slot_free[slot] = step + 1 + rng.integers(min(self.sigma // 2, SLOT_TENURE) + 1)
            self.move(slot, column)
            stale += 1
            if self.value < record and self.value + self.error < record:
                best, record, stale = self.x, self.value - self.error, 0
        return best


def largest_signs(values: np.ndarray, sigma: int) -> np.ndarray:
    """Signs on the sigma largest entries: a vector that is feasible in both forms."""
    x, ranks = np.zeros(len(values)), -np.abs(values)
    top = np.flatnonzero(~(ranks > np.sort(ranks)[:sigma][-1]))  # a stable sort of all is ten times as slow
    top = top[np.argsort(ranks[top], kind="stable")[:sigma]]
    x[top] = np.where(values[top] < 0, -1, 1)
    return x


def pursue(problem: Problem, deadline: float) -> np.ndarray:
    """A start for least squares: the cheapest rounding along orthogonal matching pursuit.

    It goes on past sigma columns, so the first few can absorb a part that all the columns share.
    """
    cost, x, taken = problem.cost.explicit, np.zeros(problem.d), list[int]()
    lengths = np.sqrt(np.maximum(cost.diagonal, cost.least_column_size))
    found = [largest_signs(x, problem.sigma)]
    while len(taken) < min(4 * problem.sigma, problem.cost.n, cost.d) and time.perf_counter() < deadline:
        taken.append(int((np.abs(cost.times(x) - cost.c) / lengths).argmax()))
        x[taken] = np.linalg.lstsq(cost.block(np.array(taken)), cost.c[taken])[0]
        found.append(largest_signs(x, problem.sigma))
    return found[cost.values(np.array(found)).argmin()]
