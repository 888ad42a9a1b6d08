"""A second indicator of the same disease and place, such as emergency visits, as a second opinion.

The indicator has its own outlook, from its own growth and earlier seasons. Its recent ratio to the target turns that
into the target's units. The opinion's weight starts from how closely the two have moved together, and then follows
whether it would have mended the outlook's recent errors.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.analysis.forecast.learned.network import CENTRE
from core.analysis.forecast.learned.paths import from_logs
from core.analysis.forecast.learned.run import Said
from core.analysis.forecast.observed import Observed
from core.data.columns.lexicon import OTHER_SIGNALS
from core.data.dataset import Dataset
from core.data.indicators import CASE_COUNTS
from core.data.names import fold
from core.data.series import Floats, Series
from core.text import words
from core.text.i18n import tr

_MAY_LEAD = (*CASE_COUNTS, "tested", "admissions")
_RESPIRATORY = re.compile(r"flu|grip|covid|sars|rsv|v[rs]{2}\b|respir")
_COMPARED = 52  # periods
_LAG_DAYS, _USUAL_LAG_DAYS = (0.0, 3.5, 7.0, 10.5, 14.0), 3.5
_MEMORY_DAYS = 17.5  # of the ratio
# The correlation of their growth that a short record is taken to show, and the periods that this is worth.
_PRIOR_LIKENESS, _PRIOR_PERIODS = 0.45, 3.0
_LIKENESS = (0.3, 0.65)  # at which the starting weight is nothing, and in full
_USUAL_WEIGHT, _NO_SEASON_WEIGHT = 0.4, 0.85  # in full; the second where the target has no earlier season
_PRIOR_ERRORS = 4.0  # what the starting weight is worth against replays
_NARROWING = 0.18  # of the range, at full weight
_LEAST_WEIGHT, _MOST_WEIGHT = 0.1, 0.9


@dataclass(frozen=True)
class Indicator:
    """The one that an outlook used."""

    series: Series
    weight: float


class Match(NamedTuple):
    """How an indicator lines up with its target."""

    observed: Observed
    lag: float  # periods by which it leads
    likeness: float


def candidates(dataset: Dataset, target: Series) -> list[Series]:
    """The place's other signals of the disease or of its syndrome. One that names none needs data of one disease."""
    if target.stratum:
        return []
    diseases = {target.disease, *([""] if len(dataset.diseases) < 2 else [])}
    respiratory = not target.disease or _RESPIRATORY.search(fold(target.disease))
    return [
        one
        for one in dataset.measures(target.region).values()
        if one.measure != target.measure
        and (one.disease in diseases or (respiratory and OTHER_SIGNALS.search(fold(one.disease))))
        and not (one.counts_reports or one.indicator == "deaths")
        and one.period.days <= max(target.period.days, 7)
        and (one.rate or one.indicator in _MAY_LEAD or OTHER_SIGNALS.search(fold(one.measure)))
    ]


def stopped_sentence(dataset: Dataset, target: Observed) -> str:
    """Where another signal's reports have ended within the last half-year. Otherwise nothing."""
    for whole in candidates(dataset, target.series):
        other = whole.between(end=target.as_of)
        if len(other) and 2 * target.period.days <= (target.anchor - other.last).days <= 183:
            return tr(
                "The reports of {name} end with {last}, so it is not used as a second indicator.",
                name=words.named(other.noun),
                last=other.period.name(other.last),
            )
    return ""


def match(target: Observed, other: Observed) -> Match | None:
    """None where the indicator is out of date, or has not moved with the target."""
    if other.period.unit != target.period.unit or _offset(target, other) < -1.1:
        return None
    own = np.log1p(target.counts[-_COMPARED:])
    step, sure = 2 if len(own) > 3 else 1, np.nan_to_num(-np.expm1(-np.expm1(own) / 25))
    moves, found = own[step:] - own[:-step], []
    for days in _LAG_DAYS:
        lag = days / target.period.days
        theirs = _at(np.log1p(other.counts), np.arange(1 - len(own), 1) - _offset(target, other) - lag)
        other_moves = theirs[step:] - theirs[:-step]
        weights = np.minimum(sure[step:], sure[:-step]) * np.isfinite(moves + other_moves)
        a, b = np.nan_to_num(moves), np.nan_to_num(other_moves)
        # Against the larger of their sizes, since a ratio cannot turn small swings into large ones.
        sizes = (weights @ a**2, weights @ b**2)
        alike = weights @ (a * b) / (np.sqrt(sizes[0] * sizes[1]) + 1e-9)
        alike *= min(1, 2 * np.sqrt((min(sizes) + 1e-9) / (max(sizes) + 1e-9)))
        likeness = (alike * weights.sum() + _PRIOR_LIKENESS * _PRIOR_PERIODS) / (
            weights.sum() + _PRIOR_PERIODS
        )
        found.append((likeness - 0.005 * abs(days - _USUAL_LAG_DAYS), Match(other, lag, float(likeness))))
    best = max(found, key=lambda pair: pair[0])[1]
    return best if best.likeness > _LIKENESS[0] and other.counts[-8:].any() else None


def adjusted(
    paths: Floats, target: Observed, said: Said, matched: Match, theirs: Said
) -> tuple[Floats, Indicator | None]:
    """The paths, in the network's counts, moved towards the indicator's opinion."""
    opinion = _opinion(
        target, matched, 0, theirs.knots[:, CENTRE], target.gap + np.arange(1, paths.shape[1] + 1)
    )
    weight = _weight(target, said, matched, theirs)
    if weight < _LEAST_WEIGHT or not np.isfinite(opinion).all():
        return paths, None
    logs = np.log1p(paths)
    middle = np.median(logs, axis=0)
    moved = middle + weight * (opinion - middle) + (logs - middle) * (1 - _NARROWING * weight)
    return from_logs(moved), Indicator(matched.observed.series, weight)


def _weight(target: Observed, said: Said, matched: Match, theirs: Said) -> float:
    """A ridge regression of the replays' errors on how far the indicator then disagreed."""
    horizons, short = said.errors.shape[1], np.isfinite(target.counts).sum() <= target.cadence.short
    start = _NO_SEASON_WEIGHT if short else _USUAL_WEIGHT
    agreement, size = _PRIOR_ERRORS * start * np.interp(matched.likeness, _LIKENESS, (0, 1)), _PRIOR_ERRORS
    for back, own, other in zip(*np.intersect1d(said.back, theirs.back, return_indices=True), strict=True):
        opinion = _opinion(target, matched, back, theirs.medians[other], np.arange(1.0, horizons + 1))
        apart = (opinion - said.medians[own, :horizons]) / (said.spreads[own, :horizons] + 0.02)
        known = np.isfinite(apart + said.errors[own])
        agreement += apart[known] @ said.errors[own, known]
        size += apart[known] @ apart[known]
    return float(np.clip(agreement / size, 0, _MOST_WEIGHT))


def _opinion(target: Observed, matched: Match, back: int, medians: Floats, ahead: Floats) -> Floats:
    """The target's log counts so many periods `ahead`, as the indicator had them `back` periods ago."""
    own = target.counts[: len(target.counts) - back][-_COMPARED // 2 :]
    counts = matched.observed.counts[: len(matched.observed.counts) - back][-_COMPARED:]
    course = np.concatenate([np.log1p(counts), medians, medians[-1:].repeat(8)])
    times = (
        np.append(np.arange(1.0 - len(own), 1), ahead).astype(float)
        - _offset(target, matched.observed)
        - matched.lag
    )
    before, coming = np.split(from_logs(_at(course, times - len(medians) - 8)), [len(own)])
    weights = np.exp(np.arange(1 - len(own), 1) * target.period.days / _MEMORY_DAYS) * np.isfinite(
        own + before
    )
    if weights.sum() < 0.1 or np.nansum(before * weights) < 1:
        return np.full(len(ahead), np.nan)
    return np.log1p(coming * (np.nansum(own * weights) + 0.5) / (np.nansum(before * weights) + 0.5))


def _offset(target: Observed, other: Observed) -> float:
    """The periods by which the indicator's last count is the later."""
    return (other.anchor - target.anchor).days / target.period.days


def _at(values: Floats, times: Floats) -> Floats:
    """Between values a period apart, the last of which is at time 0. NaN outside them."""
    return np.interp(times, np.arange(1 - len(values), 1), values, left=np.nan, right=np.nan)
