"""One window of one region's counts, as a model sees it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.data.disease import Disease
from core.data.period import DAY, Period
from core.data.series import Dates, Floats, Series
from core.data.waves import Crest, crest_of
from core.text import words

ASSUMED_DAYS_ILL = 14  # for COVID-19, where the data does not count recoveries


def days_ill(disease: Disease) -> float:
    """How long a case stays active. In SIRD that is also the generation time, so other diseases take theirs."""
    return ASSUMED_DAYS_ILL if disease.is_covid or not disease.known else disease.serial_mean


class Track(NamedTuple):
    """Counts `y` at times `t`, in days from the window's first day."""

    t: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class Observations:
    """`tracks` have had `baseline`, the counts of earlier waves, taken off. Nothing is later than the window.

    `carried` estimates how many were ill on the first day, for data that does not count recoveries.
    `pooled` holds the series of other regions that a model asked for, by region and measure.
    `tracks` hold the fitted series under its label, and its disease's other counts under their indicators.
    `related` has the whole series of that disease and place, under the same keys.
    `unreported` has the times, by measure, at which a track holds an estimate. They get no weight in a fit.
    """

    region: str
    measure: str
    start: date
    tracks: Mapping[str, Track]
    baseline: Mapping[str, float] = field(default_factory=dict)
    population: float | None = None
    disease: Disease = field(default_factory=Disease)
    lockdown: float | None = None
    carried: float = 1.0
    pooled: Mapping[tuple[str, str], Track] = field(default_factory=dict)
    period: Period = DAY
    unreported: Mapping[str, Floats] = field(default_factory=dict)
    related: Mapping[str, Series] = field(default_factory=dict)

    @property
    def indicator(self) -> str:
        """What the fitted series counts. It is "cases" for whichever count stands for its disease's cases."""
        own = self.related.get(self.measure)
        if own is None or own is self.related.get("cases"):
            return "cases" if own else self.measure
        return own.indicator

    @property
    def noun(self) -> str:
        """What the fitted series counts, for a sentence."""
        return self.noun_of(self.measure)

    def noun_of(self, key: str) -> str:
        """The same for any track, or for a curve that a model gives under an indicator's name."""
        return self.related[key].noun if key in self.related else words.measure_name(key)

    @property
    def main(self) -> Track:
        return self.tracks[self.measure]

    @property
    def span(self) -> float:
        """The time of the last observation."""
        return float(self.main.t[-1])

    @property
    def end(self) -> date:
        return self.date_of(self.span)

    @property
    def total(self) -> float:
        """The most that has been counted in this wave."""
        return max(float(self.main.y.max()), 1.0)

    def reported(self, measure: str, t: Floats) -> Floats:
        """1 at each of the times that has a real report of a measure, and 0 where it is an estimate."""
        return np.where(np.isin(t, self.unreported.get(measure, ())), 0.0, 1.0)

    @cached_property
    def crest(self) -> Crest:
        """What the reports in the window say of the peak."""
        return crest_of(self.series)

    @cached_property
    def series(self) -> Series:
        """The main track with its dates."""
        return Series(self.region, self.measure, self.dates_of(self.main.t), self.main.y)

    @property
    def tail(self) -> float:
        """The time after which the reports are only the long tail of a wave that is over, if there is one."""
        crest = self.crest
        if crest.faded is None:
            return np.inf
        return crest.faded + max(14, 3 * self.period.days, (crest.faded - crest.day) / 2)

    @property
    def days_ill(self) -> float:
        return days_ill(self.disease)

    def date_of(self, t: float) -> date:
        return self.start + timedelta(days=round(t))

    def dates_of(self, t: Floats) -> Dates:
        return np.datetime64(self.start) + np.round(t).astype("timedelta64[D]")

    def day_of(self, when: date) -> float:
        return float((when - self.start).days)

    def size_range(self) -> tuple[float, float]:
        """From under the first few reports, where the earliest cut-offs fall, up to
        the population or a thousand times the count."""
        high = 1000 * max(self.total, 1000.0)
        if self.population and self.population > 2 * self.total:
            high = min(high, self.population)
        return 0.2 * max(float(self.main.y[:5].max()), 5.0), high
