"""Runs the trained networks in NumPy. training/network.py is the same model in PyTorch.

Each is a residual multilayer perceptron. Its median is a gated mix of the guides plus a free term, and its other
quantiles are positive steps away from the median, so they never cross. It also gives the factor loadings of a
Gaussian copula, which ties the horizons together. Several networks' quantiles are averaged (Vincentization).
"""

from collections.abc import Mapping
from functools import cache
from importlib import resources
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from core.analysis.forecast.learned.features import Features
from core.analysis.forecast.learned.masked import Array

KNOTS = np.array([0.01, 0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975, 0.99])
NORMAL_KNOTS = np.array([NormalDist().inv_cdf(share) for share in KNOTS])
CENTRE = len(KNOTS) // 2
FACTORS = 4
WEIGHTS_FILE = "outlook.npz"

Weights = Mapping[str, Array]  # each with a first axis over the networks


class Prediction(NamedTuple):
    knots: Array  # (rows, horizons, KNOTS) quantiles of log(count + 1)
    loadings: Array  # (rows, horizons, FACTORS + 1); the last is the horizon's own noise


@cache
def trained(kind: str) -> Weights:
    """The shipped weights: "week" and "month" for the near periods, "young" for outbreaks, "season" for far periods."""
    with resources.files("resources").joinpath(WEIGHTS_FILE).open("rb") as file, np.load(file) as stored:
        names = [name for name in stored.files if name.startswith(f"{kind}.")]
        return {name.partition(".")[2]: stored[name].astype(np.float32) for name in names}


def predict(given: Features, weights: Weights) -> Prediction:
    """The mean of the networks' quantiles. Loadings are the first network's, since factors have no fixed order."""

    def layer(name: str, values: Array) -> Array:
        return values @ weights[f"{name}.weight"] + weights[f"{name}.bias"][:, None]

    rows, guides, horizons = given.guides.shape
    hidden = np.maximum(layer("first", given.inputs), 0)
    hidden = hidden + np.maximum(layer("second", hidden), 0)
    gates = (
        layer("gates", hidden).reshape(-1, rows, guides, len(weights["basis"][0])) @ weights["basis"][:, None]
    )
    outputs = layer("quantiles", hidden).reshape(-1, rows, horizons, len(KNOTS))
    median = outputs[..., CENTRE] + (gates * given.guides).sum(axis=2)
    steps = np.exp(np.minimum(np.delete(outputs, CENTRE, axis=-1), 1.5)).mean(axis=0)
    below, above = steps[..., :CENTRE].cumsum(axis=-1), steps[..., CENTRE:].cumsum(axis=-1)
    offsets = np.concatenate([-below[..., ::-1], np.zeros_like(below[..., :1]), above], axis=-1)
    loadings = (hidden[0] @ weights["copula.weight"][0] + weights["copula.bias"][0]).reshape(
        rows, horizons, -1
    )
    loadings[..., -1] = np.abs(loadings[..., -1]) + 0.05
    return Prediction(
        (given.base[:, None] + median.mean(axis=0))[..., None] + offsets,
        loadings / np.linalg.norm(loadings, axis=-1, keepdims=True),
    )
