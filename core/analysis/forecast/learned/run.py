"""Runs the networks on a series: for its outlook, and from some earlier dates to see how they have fared."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from core.analysis.forecast.learned import calibration
from core.analysis.forecast.learned.features import Cadence, Features, Windows, features
from core.analysis.forecast.learned.network import CENTRE, predict, trained
from core.analysis.forecast.learned.young import young_features, youth
from core.data.series import Floats

_MOST_YOUNG = 0.9  # the general network keeps the rest, as two opinions beat one
_YOUNG_SPREAD = 0.85  # the noise that it is trained with leaves its ranges too wide


class Asked(NamedTuple):
    counts: Floats
    origins: np.ndarray  # the earlier places in `counts` from which it is replayed, the latest first
    windows: Windows  # the present, and then each of those
    cadence: Cadence
    serial: float  # the mean serial interval in weeks, or NaN
    counted: bool  # false for a rate, whose size says nothing of an outbreak's


class Said(NamedTuple):
    """In log(count + 1), by horizon from the last count."""

    knots: Floats  # (horizons, knots), calibrated
    loadings: Floats
    youth: float  # how far the series is a young outbreak, from 0 to 1
    back: np.ndarray  # how many periods before the last count each replay was made
    medians: Floats  # (replays, horizons)
    spreads: Floats  # (replays, horizons), between the quartiles
    errors: Floats  # (replays, 3) of those medians, over the spreads; NaN where the outcome is not known


def run(batch: Sequence[Asked]) -> Iterator[Said]:
    for asked, inputs in zip(batch, _features_of(batch), strict=True):
        # One series at a time, since the rounding of a matrix product depends on its size.
        knots, loadings = predict(inputs, trained(asked.cadence.unit))
        shares = (
            youth(asked.windows) if asked.counted and asked.cadence.unit == "week" else np.zeros(len(knots))
        )
        if shares.any():
            serial = np.full(len(knots), asked.serial, np.float32)
            young = predict(young_features(asked.windows, serial), trained("young"))
            middle = young.knots[..., CENTRE, None]
            theirs = middle + _YOUNG_SPREAD * (young.knots - middle)
            knots = knots + _MOST_YOUNG * shares[:, None, None] * (theirs - knots)
            loadings = young.loadings if shares[0] > 0.5 else loadings
        past = knots[1:].astype(float)
        factor = calibration.spread_factor(asked.counts, asked.origins, past)
        medians, spreads = past[..., CENTRE], past[..., CENTRE + 1] - past[..., CENTRE - 1]
        came = np.log1p(calibration.outcomes(asked.counts, asked.origins))
        yield Said(
            calibration.widened(knots[0], factor),
            loadings[0],
            float(shares[0]),
            len(asked.counts) - 1 - asked.origins,
            medians,
            spreads,
            (came - medians[:, : came.shape[1]]) / (spreads[:, : came.shape[1]] + 0.02),
        )


def _features_of(batch: Sequence[Asked]) -> list[Features]:
    """The features of each, worked out together for all that share a cadence."""
    found: dict[int, Features] = {}
    for cadence in {asked.cadence for asked in batch}:
        places = [place for place, asked in enumerate(batch) if asked.cadence == cadence]
        windows = [batch[place].windows for place in places]
        joined = Windows(*map(np.concatenate, zip(*windows, strict=True)))
        cuts = np.cumsum([len(one.phase) for one in windows])[:-1]
        parts = zip(*(np.split(array, cuts) for array in features(joined, cadence)), strict=True)
        found |= {place: Features(*part) for place, part in zip(places, parts, strict=True)}
    return [found[place] for place in range(len(batch))]
