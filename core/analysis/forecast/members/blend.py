"""Weighs the members, and puts a spread around their mean that is sized by its own past errors.

Weights and spread are both log-linear in a few features, such as how noisy the series is. The coefficients are in
resources/forecast.json, which benchmarks/forecast/tune.py writes.
"""

import json
from dataclasses import dataclass
from functools import cache
from importlib import resources
from statistics import NormalDist

import numpy as np

from core.analysis.forecast.members.signals import OFFSET, Signals, capped, from_log, to_log
from core.analysis.scoring import QUANTILES
from core.data.series import Floats

NORMAL = np.array([NormalDist().inv_cdf(share) for share in QUANTILES])
MEMORY = 0.85 ** np.arange(20)  # the weight of an error that came to light so many weeks ago
WIDEST = 0.5  # the log of the largest scale


@dataclass(frozen=True, eq=False)
class Constants:
    weights: Floats  # a row for each of the weight features, a column for each member
    merit: Floats  # how strongly a member's past errors count against it
    below: Floats  # one coefficient for each of the spread features
    above: Floats
    tails: Floats  # two such rows: how much heavier than normal the lower and the upper tail are


@cache
def constants(kind: str) -> Constants:
    stored = json.loads(resources.files("resources").joinpath("forecast.json").read_text(encoding="utf-8"))
    return Constants(**{name: np.array(values) for name, values in stored[kind].items()})


def past_errors(signals: Signals, logs: Floats, power: int = 1) -> Floats:
    """The typical miss, in logs, of the earlier rows whose outcome each row already knows.

    A higher `power` looks to the worst misses. A series with few such rows leans on a guess from its noise.
    """
    usable, truth = signals.past.usable, to_log(signals.past.reported)
    guess = signals.noise + 0.2 * signals.ahead
    errors = np.empty_like(logs)
    for week in range(logs.shape[1]):
        lag = week + 1
        scored, miss = np.zeros((2, len(truth)))
        scored[lag:] = usable[lag:] & usable[:-lag] & (signals.past.gap[lag:] < signals.past.gap[:-lag] + 7)
        miss[lag:] = np.minimum(np.abs(truth[lag:] - logs[:-lag, week]), 3.0)
        total, weight = (np.convolve(part, MEMORY)[: len(truth)] for part in (miss**power * scored, scored))
        errors[:, week] = ((total + guess[:, week] ** power) / (weight + 1)) ** (1 / power)
    return errors


def weight_features(signals: Signals, cases: Signals | None) -> Floats:
    """By as-of date, week ahead and feature."""
    far, noise = np.log(signals.ahead), _noise(signals)
    features = [
        1.0,
        far,
        noise,
        noise * far,
        np.log(signals.jitter + 0.05) + 1,
        capped(signals.growth[:, :1], 0.5),
    ]
    return _stacked(signals, features + ([_noise(cases)] if cases else []))


def demerits(signals: Signals, members: Floats) -> Floats:
    """The log of each member's past errors one and two weeks ahead, by as-of date and member."""
    errors = [past_errors(signals, members[:, :2, index]).mean(axis=1) for index in range(members.shape[2])]
    return np.log(np.stack(errors, axis=1))[:, None]


def weights(features: Floats, demerit: Floats, fixed: Constants) -> Floats:
    """By as-of date, week ahead and member. Each set is positive and sums to 1."""
    scores = features @ fixed.weights - fixed.merit * demerit
    shares = np.exp(scores - scores.max(axis=2, keepdims=True))
    return shares / shares.sum(axis=2, keepdims=True)


def spread_features(signals: Signals, members: Floats, centre: Floats) -> Floats:
    past, far = signals.past, np.log(signals.ahead)
    errors = np.log(past_errors(signals, centre) + 0.02)
    growth = capped(signals.growth[:, :1], 0.5)
    worst = past_errors(signals, centre[:, :1], power=3)
    expected = from_log(centre)
    chance = (0.5 if past.level else 1.0) / (
        expected + 2 * OFFSET
    )  # about the variance of a Poisson count's log
    features = [
        1.0,
        far,
        errors + 1,
        np.log(worst + 0.02) + 1,
        _noise(signals),
        _noise(signals) * far,
        np.log(members.std(axis=2) / signals.ahead + 0.03) + 2,  # how far the members disagree
        growth,
        np.abs(growth),
        np.maximum(
            signals.logs[:, :1] - to_log(past.record[:, None]), -4.0
        ),  # how far below its record it is
        np.log1p(past.backlog[:, None] / 7),
        OFFSET / (expected + OFFSET),  # near 1 where next to nothing is expected
        chance
        / (chance + np.maximum(worst**2 - 1.5 * chance, 0) + 0.02),  # how far chance explains the misses
    ]
    return _stacked(signals, features)


def ceiling(signals: Signals, centre: Floats, normal: Floats = NORMAL) -> Floats:
    """How far above the centre each quantile may lie, in logs: what the series' own worst misses support.

    The 97.5% quantile is never more than 14 times the centre.
    """
    supported = (0.9 * past_errors(signals, centre, power=3) + 0.17 * signals.ahead)[..., None] * np.abs(
        normal
    )
    return np.minimum(supported, 1.88 * np.sqrt(np.abs(normal)))


def offsets(features: Floats, most: Floats, fixed: Constants, normal: Floats = NORMAL) -> Floats:
    """How far each quantile lies from the centre, in logs."""
    below, above = (
        np.exp(np.minimum(features @ side, WIDEST))[..., None] for side in (fixed.below, fixed.above)
    )
    lower, upper = (heaviness(features, side)[..., None] for side in fixed.tails)
    stretch = np.exp(np.where(normal < 0, lower, upper) * normal**2)
    return np.minimum(np.where(normal < 0, below, above) * normal * stretch, most)


def heaviest(features: Floats) -> Floats:
    """Misses that are mere chance in small counts, which the last feature measures, have no heavy tail."""
    return 0.2 * (1 - features[..., -1])


def heaviness(features: Floats, side: Floats) -> Floats:
    return heaviest(features) / (1 + np.exp(-(features @ side)))


def quantiles(signals: Signals, members: Floats, centre: Floats, fixed: Constants) -> Floats:
    """Whole numbers by as-of date, week ahead and quantile. They never cross or go below zero."""
    spread = offsets(spread_features(signals, members, centre), ceiling(signals, centre), fixed)
    return np.rint(from_log(centre[..., None] + spread))


def _noise(signals: Signals) -> Floats:
    return np.log(signals.noise + 0.02) + 2


def _stacked(signals: Signals, features: list) -> Floats:
    return np.stack([np.broadcast_to(feature, signals.ahead.shape) for feature in features], axis=2)
