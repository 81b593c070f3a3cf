"""Trying every feasible x, where that is cheap."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from .._form import Form
from .._problem import Problem

BLOCK = 1 << 18


def is_cheap(problem: Problem) -> bool:
    d, sigma, form = problem.d, problem.sigma, problem._form
    if sigma <= 2:
        return sigma == 1 or d**2 * (100 + form.n * form.factored) <= 1e10
    return sigma <= 14 and sum(math.comb(d, k) * 2**k for k in _sizes(problem)) * sigma**2 <= 1e8


def candidates(problem: Problem) -> Iterator[np.ndarray]:
    """The best x of each block of supports. The optimum is among them."""
    form = problem._form
    for size in _sizes(problem):
        if size == 0:
            yield np.zeros(problem.d)
        elif size == 1:
            j = np.argmin(form.diagonal - 2 * np.abs(form.c))
            yield _best_signs(form, np.array([j]))
        elif size == 2:
            yield from _pairs(form)
        else:
            yield from _subsets(form, size)


def _sizes(problem: Problem) -> range:
    return range(problem.sigma * problem.exact_sparsity, problem.sigma + 1)


def _signs(size: int) -> np.ndarray:
    return np.array(list(itertools.product([1.0, -1.0], repeat=size)))


def _best_signs(form: Form, support: np.ndarray) -> np.ndarray:
    signs, x = _signs(len(support)), np.zeros(form.d)
    x[support] = signs[((signs @ form.block(support) - 2 * form.c[support]) * signs).sum(axis=1).argmin()]
    return x


def _pairs(form: Form) -> Iterator[np.ndarray]:
    c, half = form.c, form.diagonal / 2
    height = max(16, BLOCK // form.d)
    for start in range(0, form.d - 1, height):
        i = np.arange(start, min(start + height, form.d))
        P = form.rows(i)[:, start:]
        cost = np.minimum(P - np.abs(c[i, None] + c[start:]), -P - np.abs(c[i, None] - c[start:]))
        cost += half[i, None] + half[start:]
        np.fill_diagonal(cost, np.inf)
        yield _best_signs(form, start + np.array(np.unravel_index(cost.argmin(), cost.shape)))


def _subsets(form: Form, size: int) -> Iterator[np.ndarray]:
    P, signs = form.dense(), _signs(size)
    products = (signs[:, :, None] * signs[:, None, :]).reshape(len(signs), -1)
    supports = itertools.combinations(range(form.d), size)
    while len(block := np.array(list(itertools.islice(supports, BLOCK // len(signs))))):
        entries = P[block[:, :, None], block[:, None, :]].reshape(len(block), -1)
        cost = entries @ products.T - 2 * form.c[block] @ signs.T
        yield _best_signs(form, block[cost.min(axis=1).argmin()])
