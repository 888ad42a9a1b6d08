"""How the outlook's answers have fared on a series: what it said on past dates, against what came."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np

from core.analysis import scoring
from core.analysis.forecast.observed import values_on
from core.analysis.forecast.outlook import Outlook, Peak
from core.analysis.forecast.settings import usual_span
from core.data.period import Period
from core.data.series import Dates, Floats, Series


@dataclass(frozen=True, eq=False)
class Answers:
    """What an outlook said, without its paths. Arrays of quantiles have the 23 levels on their last axis."""

    as_of: date
    period: Period
    ends: Dates
    quantiles: Floats
    soon: Floats  # `Outlook.coming` over four weeks or three months
    total: Floats | None
    highest: Floats
    highest_at: Floats
    peak: Peak

    @classmethod
    def of(cls, made: Outlook) -> Self:
        total = None if made.series.level else made.total()
        soon = made.coming(usual_span(made.period))
        return cls(
            made.as_of,
            made.period,
            made.ends,
            made.quantiles,
            soon,
            total,
            made.highest(),
            made.highest_at(),
            made.peak(),
        )


@dataclass(frozen=True)
class Tally:
    """One kind of answer over the dates on which its outcome is known."""

    checked: int
    miss: float  # the median error of the central figure, as a share of the outcome, unless both are 0
    within_50: float
    within_95: float


@dataclass(frozen=True)
class Record:
    """A field is None where no outcome is known yet."""

    by_period: Tally | None  # each of the next four weeks, or three months
    soon: Tally | None
    total: Tally | None
    highest: Tally | None
    timed: int  # the dates behind the next two
    timing: float | None  # the median error, in periods, of the median time of the highest period
    passed_right: float | None  # how often the likelier of "passed" and "still to come" was so


def record_of(answers: Sequence[Answers], series: Series) -> Record:
    """Scores past answers against `series`, which should end where the outcomes are to."""
    by_period: list[tuple[Floats, float]] = []
    soon, total, highest, timing, right = [], [], [], [], []
    for said in answers:
        came = values_on(series, said.period, said.ends)
        if not said.peak.so_far and not (came[: usual_span(said.period)] > 0).any():
            continue  # to foresee no case after none is no merit
        came, span = np.where(came >= 0, came, np.nan), usual_span(said.period)
        by_period += zip(said.quantiles[:span], came[:span], strict=True)
        soon.append((said.soon, came[span - 1] if series.level else came[:span].sum()))
        if np.isnan(came).any():
            continue
        if said.total is not None:
            total.append((said.total, came.sum()))
        highest.append((said.highest, came.max()))
        if came.max() > 0:
            expected = np.searchsorted(said.highest_at.cumsum(), 0.5)
            timing.append(np.abs(np.flatnonzero(came == came.max()) - expected).min())
            right.append((said.peak.passed >= 0.5) == (came.max() <= said.peak.so_far))
    return Record(
        _tally(by_period),
        _tally(soon),
        _tally(total),
        _tally(highest),
        len(timing),
        float(np.median(timing)) if timing else None,
        float(np.mean(right)) if right else None,
    )


def _tally(pairs: Sequence[tuple[Floats, float]]) -> Tally | None:
    known = [pair for pair in pairs if np.isfinite(pair[1])]
    if not known:
        return None
    quantiles, truth = (np.array(part) for part in zip(*known, strict=True))
    middle = quantiles[:, scoring.MEDIAN]
    some = (truth > 0) | (middle > 0)  # quiet months, rightly foretold, would hide every miss in an outbreak
    if not some.any():
        return None
    misses = np.abs(middle - truth)[some] / np.where(truth > 0, truth, middle)[some]
    return Tally(
        len(truth),
        float(np.median(misses)),
        float(scoring.covered(quantiles, truth, 0.5).mean()),
        float(scoring.covered(quantiles, truth).mean()),
    )
