"""Anderson acceleration of a fixed-point iteration, with a safeguard (ours; no notebook needs it).

Let the columns of S and Y be the recent changes in the step and in z + step. With the weights w that
minimise |step - Sw|, the next point is z + step - Yw.
"""

import numpy as np
from scipy.linalg.lapack import dposv


class Anderson:
    """Extrapolates z <- z + step from the last few steps, and backs off when a step grows."""

    def __init__(self, size: int, memory: int = 10) -> None:
        self.images = np.empty((memory, size))
        self.steps = np.empty((memory, size))
        self.gram = np.zeros((memory, memory))
        self.reset()

    def reset(self) -> None:
        self.count = 0
        self.last: tuple[np.ndarray, np.ndarray, float] | None = None

    def advance(self, z: np.ndarray, step: np.ndarray) -> np.ndarray:
        image, step = (z + step).ravel(), step.ravel()
        size = float(step @ step)
        last, self.last = self.last, (image, step, size)
        if last is None:
            return image.reshape(z.shape)
        if self.count and size > 2 * last[2]:
            self.reset()
            return last[0].reshape(z.shape)
        slot = self.count % len(self.gram)
        self.count += 1
        used = min(self.count, len(self.gram))
        np.subtract(image, last[0], out=self.images[slot])
        np.subtract(step, last[1], out=self.steps[slot])
        self.gram[slot, :used] = self.gram[:used, slot] = self.steps[:used] @ self.steps[slot]
        gram = self.gram[:used, :used].copy()
        gram.flat[:: used + 1] += 1e-9 * gram.trace() + 1e-6 * size  # S's columns become nearly dependent
        _, weights, failed = dposv(gram, self.steps[:used] @ step)
        if failed:
            self.reset()
            return image.reshape(z.shape)
        return (image - weights @ self.images[:used]).reshape(z.shape)
