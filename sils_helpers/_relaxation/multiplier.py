"""CGAL's multiplier y, and the projection that moves it. theory/03_cgal teaches it, and Table 2 the saving.

The gradient and the step of y both need, with Z = W + y / beta,

    R = y + beta (W - P_K(Z)) = beta (Z - P_K(Z)).

P_K zeroes every entry below its threshold. Call a row light while its diagonal entry of Z has never passed
that threshold. Among the light rows y is just a weighted sum of the past W, so it is semidefinite and has
W's factor. No entry there can then exceed both of its diagonal entries, and P_K zeroes them all. So only
the other, heavy, rows are stored. With independent columns they are a few per cent of all.
"""

import numpy as np

BLOCK_ENTRIES = 1 << 19  # visited at a time: few enough to stay in the processor's cache
NEWTON_PASSES = 100  # a guard against rounding: a first threshold takes about 15, and a later one 2


def l1_threshold(blocks: list[np.ndarray], radius: float, guess: float) -> float:
    """The least t >= 0 with sum((|Z_ij| - t)+) <= radius, by Newton's method on that convex sum.

    A block is a few rows of the symmetric Z, from their first diagonal entry rightwards.
    """
    t, tolerance = guess, np.finfo(blocks[0].dtype).eps ** 0.4  # the error is about the last step squared
    for _ in range(NEWTON_PASSES):
        total, count = np.sum([2 * _excess(Z, t) - _excess(Z[:, : len(Z)], t) for Z in blocks], axis=0)
        last, t = t, max(t + float((total - radius) / count), 0.0) if count else 0.0
        if abs(t - last) <= tolerance * t:
            break
    return t


def _excess(entries: np.ndarray, t: float) -> np.ndarray:
    """The sum of (|entry| - t)+, and the number of its terms that are positive."""
    sizes = np.abs(entries).ravel()
    above = sizes > t
    count = np.count_nonzero(above)
    return np.array([float(sizes @ above.astype(sizes.dtype)) - t * count, count])


class Multiplier:
    """y, from zero, for W = U diag(w) U'. K leaves row 0 free beyond its corner, so y and R stay zero there.

    `rows` puts the heavy rows first, and `y` and `R` hold those in blocks. Among the light rows y is
    U diag(weights) U', so U may gain columns but must keep those it has.
    """

    def __init__(self, order: int, sigma: int, dtype: type) -> None:
        self.rows, self.heavy, self.height = np.arange(order), 0, 1 + BLOCK_ENTRIES // order
        self.radius, self.thresholds, self.dtype, self.weights = sigma**2, [0.0] * 3, dtype, np.zeros(0)
        self.y: list[np.ndarray] = []
        self.R: list[np.ndarray] = []

    def update(self, U: np.ndarray, w: np.ndarray, beta: float, step: float = 0.0) -> None:
        """Compute R, for `times`. Or, given a step, y += step (W - P_K(Z))."""
        self.weights = np.append(self.weights, np.zeros(len(w)))[: len(w)]
        before, then, now = self.thresholds  # calls alternate in kind, so expect the change of two calls ago
        t, diagonal = max(now + then - before, 0), np.square(U) @ (self.weights + beta * w)
        diagonal[0], due = np.inf, not self.y or len(w) > len(U)  # so long a factor is about to be replaced
        while True:
            if due:
                self._store_more(U, diagonal, len(U) if len(w) > len(U) else 1 + self.heavy // 2)
            F: np.ndarray = np.ascontiguousarray((U * np.sqrt(beta * w))[self.rows].T, self.dtype)
            for start, R, y in zip(range(0, self.heavy, self.height), self.R, self.y, strict=True):
                np.matmul(F[:, start : start + len(R)].T, F[:, start:], out=R)
                R += y  # R is now beta Z, so the radius and the clip grow by beta too
            corner = self.R[0][0, 0] - beta
            self.R[0][0] = self.R[0][:, 0] = 0
            t = l1_threshold(self.R, beta * self.radius, t)  # more rows could only raise it
            if not (due := (diagonal[self.rows[self.heavy :]] > t).any()):
                break
        self.thresholds = [then, now, t]
        self.light = (U * np.sqrt(self.weights + beta * w))[self.rows[self.heavy :]]  # R's factor there
        for R, y in zip(self.R, self.y, strict=True):
            if t + beta < max(R.max(), -R.min()):
                R += R.clip(-t, t) - R.clip(-t - beta, t + beta)
            else:  # P_K clips nothing
                R.clip(-t, t, out=R)
            if R is self.R[0]:
                R[0, 0] = corner
            if step:
                R -= y
                y += np.multiply(R, step / beta, out=R)
        self.weights += step * w

    def times(self, v: np.ndarray) -> np.ndarray:
        """Rv, for a vector or a matrix."""
        v, image = v[self.rows].astype(self.dtype), np.zeros(v.shape)
        image[self.heavy :] = self.light @ (self.light.T @ v[self.heavy :])
        for start, R in zip(range(0, self.heavy, self.height), self.R, strict=True):
            end = start + len(R)
            image[start:end] += R @ v[start:]
            image[end:] += R[:, len(R) :].T @ v[start:end]
        image[self.rows] = image.copy()
        return image

    def _store_more(self, U: np.ndarray, diagonal: np.ndarray, count: int) -> None:
        """Make heavy the `count` light rows of largest diagonal, and enough others to fill a block."""
        first, shuffle = self.heavy, np.argsort(-diagonal[self.rows[self.heavy :]], kind="stable")
        self.rows[first:] = self.rows[first:][shuffle]
        for y in self.y:
            y[:, y.shape[1] - len(shuffle) :] = y[:, y.shape[1] - len(shuffle) :][:, shuffle]
        F = (U * np.sqrt(self.weights))[self.rows].astype(self.dtype)
        for start in range(first, min(first + count, len(U)), self.height):
            self.y.append(F[start : start + self.height] @ F[start:].T)
            self.R.append(np.empty_like(self.y[-1]))
            self.heavy += len(self.y[-1])
