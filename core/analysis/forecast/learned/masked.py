"""Sums over rows of which only some places are known. Unknown places hold 0, and weigh 0."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float32]


def differences(logs: Array, known: Array) -> tuple[Array, Array]:
    paired = known[:, 1:] * known[:, :-1]
    return np.diff(logs) * paired, paired


def weighted_mean(values: NDArray, weights: NDArray, axis: int = -1) -> Array:
    """A weighted mean, or 0 where there is no weight."""
    return (values * weights).sum(axis=axis) / np.maximum(weights.sum(axis=axis), 1e-6)


def correlation(first: Array, second: Array, both: Array) -> Array:
    """Uncentred, and shrunk towards 0 where there are few pairs."""
    sizes = np.sqrt((first**2 * both).sum(axis=1) * (second**2 * both).sum(axis=1))
    pairs = both.sum(axis=1)
    return (first * second * both).sum(axis=1) / (sizes + 1e-4) * pairs / (pairs + 4)


def squashed(values: NDArray) -> Array:
    return np.arcsinh(2 * values) / 1.5
