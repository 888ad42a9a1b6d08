"""An outlook: sample paths for the coming periods. Every figure is read from them, so all figures agree."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from core.analysis.forecast.learned.family import Family
from core.analysis.forecast.learned.run import Said
from core.analysis.forecast.limits import ceiling
from core.analysis.forecast.members.run import MemberRun
from core.analysis.forecast.observed import Observed, values_on
from core.analysis.forecast.related.indicator import Indicator
from core.analysis.forecast.rhythm import by_day
from core.analysis.forecast.wave import Wave, current_wave
from core.analysis.nowcast.late import Late
from core.analysis.scoring import MEDIAN, QUANTILES, bounds
from core.data.period import DAY, Period, add_days
from core.data.series import Dates, Floats, Reports, Series
from core.errors import UserError
from core.text.i18n import tr

Trend = Literal["rising", "steady", "falling"]

_TREND_CHANGE, _TREND_CHANCE = 1.1, 0.65
STEEP = 1.4  # the growth in one period from which a rise is called so
_LONG_QUIET = 8  # periods
_YOUNG, _UNCHECKED_WEEKS = 0.5, 4
_FEWEST_GROWN, _LEAST_GROWTH = 3, 1.2  # the count from which a week's growth is measured, and that growth
_PEAKED = 0.7  # a chance
NEARLY_ALL = 0.02  # a period whose estimate is within this share of its report is quoted as reported


class Estimate(NamedTuple):
    """A median with its 95% interval."""

    value: float
    low: float
    high: float


def estimate_of(quantiles: Floats) -> Estimate:
    """From values at the 23 `QUANTILES`."""
    low, high = bounds(quantiles)
    return Estimate(float(quantiles[MEDIAN]), float(low), float(high))


class Blend(NamedTuple):
    """How the simple members were blended in."""

    run: MemberRun  # its last row is the as-of date
    share: float  # the members' weight; the rest is the network's
    learned: Floats  # the network's own log quantiles, (periods, knots)


@dataclass(frozen=True)
class Peak:
    """The highest period of the current wave or season, be it past or to come."""

    so_far: float  # the highest reported
    so_far_on: date  # the last day of that period
    wave_from: date  # the last day of the wave's first period
    passed: float  # the chance that no coming period exceeds `so_far`
    beyond: (
        float  # the chance that the last period of the outlook is the highest, so that the peak may be later
    )
    height: Estimate  # the higher of `so_far` and the coming periods
    # If it is still to come: the last days of the 10%, 50% and 90% periods. None where no path exceeds `so_far`.
    when: tuple[date, date, date] | None
    # Where this wave has probably peaked and another is expected: the last day of the low period between them.
    # `passed`, `height` and `when` then speak mostly of that next wave.
    lull: date | None
    clear: bool  # whether there is a wave to speak of, in the reports or the forecast
    as_reported: bool = True  # false where `so_far` includes an estimate of late reports or silent places


@dataclass(frozen=True, eq=False)
class Outlook:
    """Values are a period's new count, its closing level, or its rate. Only rates are not whole numbers.

    `periods` arguments count from the first period ahead, and default to all. Quantiles are at the hubs' 23 levels,
    `core.analysis.scoring.QUANTILES`; `estimate_of` makes an `Estimate` of them.
    """

    series: Series  # up to the as-of date
    as_of: date
    period: Period  # a week or a month
    history: Reports  # by that period, up to the one before the first ahead; NaN where not reported
    course: (
        Floats  # the history's values, with an estimate for each week of which only some days were reported
    )
    latest: float  # the last usable period's value, with reporting accidents evened out
    paths: Floats  # (paths, periods)
    notes: tuple[str, ...] = ()  # what the user should know about the data behind it
    blend: Blend | None = None
    family: Family = Family.OTHER  # what the network was told of the disease
    late: Late | None = None  # what was made of the last periods, and who reported
    observed: Observed | None = None  # what the networks read
    said: Said | None = None  # and what they made of it
    indicator: Indicator | None = None  # the second one, if any was used

    @property
    def span(self) -> int:
        return self.paths.shape[1]

    @cached_property
    def ends(self) -> Dates:
        """The last day of each period ahead."""
        last = self.history.dates[-1].item()
        return self.period.following(
            last if self.period.end(last) == last else self.as_of, np.arange(1, self.span + 1)
        )

    @cached_property
    def quantiles(self) -> Floats:
        """Shape (periods, 23)."""
        return self._quantiles(self.paths).T

    def total(self, periods: int | None = None) -> Floats:
        """Quantiles of the new counts together. Levels and rates have no total."""
        if self.series.level:
            raise UserError(tr("A level or a rate cannot be added up over time, so it has no total."))
        return self._quantiles(self._first(periods).sum(axis=1))

    def coming(self, periods: int) -> Floats:
        """Quantiles of the total of so many periods or, for a level or a rate, of the last of them."""
        return self._quantiles(self._first(periods)[:, -1]) if self.series.level else self.total(periods)

    def highest(self, periods: int | None = None) -> Floats:
        """Quantiles of the highest period."""
        return self._quantiles(self._first(periods).max(axis=1))

    def highest_at(self, periods: int | None = None) -> Floats:
        """The chance that each period is the highest. Ties share it."""
        return _highest_at(self._first(periods))

    def chance_above(self, threshold: float | Floats, periods: int | None = None) -> float:
        """The chance that any period exceeds a number, or its own entry of an array. NaN is no threshold."""
        return float(self._above(threshold, periods).any(axis=1).mean())

    def chances_above(self, threshold: float | Floats, periods: int | None = None) -> Floats:
        """The same for each period by itself."""
        return self._above(threshold, periods).mean(axis=0)

    def peak(self, periods: int | None = None) -> Peak:
        paths, dates, values = self._first(periods), self.history.dates, self.course
        start, lull, clear = self._wave
        top = len(values) - 1 - int(np.nanargmax(values[start:][::-1]))
        so_far, highest = float(values[top]), paths.max(axis=1)
        (reported,) = values_on(self.series, self.period, dates[top : top + 1]).tolist()
        if as_reported := abs(so_far - reported) <= NEARLY_ALL * abs(reported):
            so_far = reported
        higher, when = paths[highest > so_far], None
        if len(higher):
            early, middle, late = self.ends[
                np.searchsorted(_highest_at(higher).cumsum(), [0.1, 0.5, 0.9])
            ].tolist()
            when = (early, middle, late)
        return Peak(
            so_far=so_far,
            so_far_on=dates[top].item(),
            wave_from=dates[start].item(),
            passed=1 - len(higher) / len(paths),
            beyond=float((higher[:, -1] == higher.max(axis=1)).sum() / len(paths)),
            height=estimate_of(self._quantiles(np.maximum(highest, so_far))),
            when=when,
            clear=clear,
            as_reported=as_reported,
            lull=self.ends[lull].item() if lull is not None and self._over_by(lull, so_far) else None,
        )

    @cached_property
    def trend(self) -> Trend:
        """Where it is heading: the next two weeks, or the next month, against the present level.

        Rising or falling needs a median change of a tenth, and two chances in three of that direction. The present
        level is midway between the last report and the first period ahead, so that one odd report is no trend.
        """
        if self.period.unit == "month":
            now, soon = self.latest, self.paths[:, 0]
        else:
            now, soon = (self.latest + np.median(self.paths[:, 0])) / 2, self.paths[:, 1:3].mean(axis=1)
        middle, least = np.median(soon), 0 if self.series.rate else 1
        if middle > _TREND_CHANGE * now + least and (soon > now).mean() >= _TREND_CHANCE:
            return "rising"
        if _TREND_CHANGE * middle + least < now and (soon < now).mean() >= _TREND_CHANCE:
            return "falling"
        return "steady"

    @cached_property
    def jump(self) -> tuple[float, float] | None:
        """The last two periods as reported, if the second is steeply above the first, and not by a backlog."""
        if len(self.course) < 2:
            return None
        before, now = values_on(self.series, self.period, self.history.dates[-2:]).tolist()
        pairs = ((before, now), (self.course[-2], self.latest))
        chance = 0 if self.series.rate else 3 * np.sqrt(max(before, 1))
        return (before, now) if before >= 0 and all(b > STEEP * a + chance for a, b in pairs) else None

    @cached_property
    def quiet_before(self) -> int:
        """For how many periods there was no case before the last one, if that has some and the spell was long."""
        if self.series.level or not values_on(self.series, self.period, self.history.dates[-1:])[0] > 0:
            return 0
        quiet = int(np.argmax(np.append(self.course[-2::-1], np.nan) != 0))
        return quiet if quiet >= _LONG_QUIET else 0

    @cached_property
    def unchecked(self) -> Floats:
        """For a young outbreak, up to four weeks in which its growth goes on. Otherwise none.

        That is the last week's, or the mean of the last two if that is less. This is no forecast.
        It ends where it would pass the ceiling that every path is held to, or the population.
        """
        if not (self.observed and self.said and self.said.youth >= _YOUNG) or self.observed.gap >= 1:
            return np.empty(0)
        before, last, now = counts = self.observed.counts[-3:]
        growth = min(now / last, np.sqrt(now / before)) if min(before, last) >= _FEWEST_GROWN else 0
        if not growth >= _LEAST_GROWTH or self.trend == "falling":
            return np.empty(0)
        values = np.rint(now * growth ** (self.observed.gap + np.arange(1, _UNCHECKED_WEEKS + 1)))
        possible = values <= ceiling(counts, len(values))
        return values[possible & (values.cumsum() <= (self.series.population or np.inf))]

    @property
    def days(self) -> Dates:
        """The dates of `daily_paths`: every day of every period ahead."""
        return DAY.calendar(self.period.start(self.ends[0]), self.ends[-1])

    def daily_paths(self, count: int = 1000, seed: int = 0, reported: bool = False) -> Floats:
        """Some of the paths by day, shape (count, days). Each period's days add up to it, or end on its level.

        They are the smooth pace or, if `reported`, whole counts with the series' weekday pattern and scatter.
        """
        random = np.random.default_rng(seed)
        chosen = self.paths[np.resize(random.permutation(len(self.paths)), count)]
        before = add_days(self.days[:1], -1)
        lengths = np.diff(np.append(before, self.ends)).astype(int)
        return by_day(
            self.series, before[0].item(), self.latest, chosen, lengths, random if reported else None
        )

    @cached_property
    def _wave(self) -> Wave:
        return current_wave(self.course, self.quantiles[:, MEDIAN], self.period, self.series.rate)

    def _over_by(self, place: int, so_far: float) -> bool:
        return bool((self.paths[:, : place + 1].max(axis=1) <= so_far).mean() >= _PEAKED)

    def _first(self, periods: int | None) -> Floats:
        if periods is not None and not 1 <= periods <= self.span:
            raise UserError(
                tr(
                    "An outlook looks 1 to {span} ahead, not {periods}.",
                    span=self.period.span(self.span),
                    periods=periods,
                )
            )
        return self.paths[:, :periods]

    def _above(self, threshold: float | Floats, periods: int | None) -> np.ndarray:
        limits = np.asarray(threshold, float)
        if not limits.ndim:
            return self._first(periods) > limits
        paths = self._first(min(periods or self.span, len(limits)))
        return paths > limits[: paths.shape[1]]

    def _quantiles(self, values: Floats) -> Floats:
        """Order statistics along the first axis, so that counts stay whole."""
        return np.sort(values, axis=0)[np.rint(QUANTILES * (len(values) - 1)).astype(int)]


def _highest_at(paths: Floats) -> Floats:
    top = paths == paths.max(axis=1, keepdims=True)
    return (top / top.sum(axis=1, keepdims=True)).mean(axis=0)
