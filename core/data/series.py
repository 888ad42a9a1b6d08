"""The one type that every reader produces and every analysis takes."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from core.data.calendars import CalendarName
from core.data.indicators import CASE_COUNTS, INDICATORS, MEASURES, REPORT_COUNTS, label_noun, noun
from core.data.period import Period, Unit, period_of
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

Floats = NDArray[np.float64]
Dates = NDArray[np.datetime64]

Kind = Literal["new", "level", "rate"]

Populations = tuple[tuple[int, float], ...]  # by rising year. A lone figure holds for every year.
Stratum = tuple[tuple[str, str], ...]  # a variable, such as the file's column of ages, and one of its groups


def population_in(populations: Populations, year: int) -> float:
    """Interpolated between the years that are known, and held before and after them."""
    years, sizes = np.transpose(populations)
    return float(np.interp(year, years, sizes))


class Reports(NamedTuple):
    """One value for every period of a series, dated by its last day. NaN is a period that was not reported."""

    dates: Dates
    values: Floats


@dataclass(frozen=True, eq=False)
class Series:
    """The counts of one measure in one region.

    `dates` are whole days in rising order. A day with no report has no entry: empty is not zero.
    `counts` is the running total up to and including each date or, where `level` is set, the number
    of people in that state on that date (active cases, beds in use). A `rate` or share, in `unit`, is held
    as a level is, and is never summed over dates or places.

    Where a running total has no entry, the next one makes up for it. Not so on the `unreported` dates, which
    end periods whose new counts are unknown and are in no total.

    `measure` is the label that users and scripts know. Code goes by `disease` and `indicator`, and never by that.
    """

    region: str
    measure: str
    dates: Dates
    counts: Floats
    population: float | None = None
    source: str = ""
    level: bool = False
    rate: bool = False
    unit: str = ""  # of a rate or share, such as "per 100,000" or "%"
    unreported: Dates = field(default_factory=lambda: np.array([], "datetime64[D]"))
    from_new: bool = False  # read as new counts, so that the first entry holds one period only
    stated_period: Unit | None = None  # what the file said, for a series too short to show it
    disease: str = ""  # the file's own word for it, where it has one
    indicator: str = ""  # one of `INDICATORS`, or nothing for a count that is known by its label alone
    stratum: Stratum = ()  # empty for all the people of the place
    yearly_population: Populations = ()  # where it changes; `population` is then that of the last date
    local_calendar: CalendarName = ""  # that of its file, where it is not the Gregorian one
    no_cases_from: date | None = None  # the first of the zeros that the user has added at its end

    def __post_init__(self) -> None:
        dates = np.array(self.dates, dtype="datetime64[D]")
        counts = np.array(self.counts, dtype=float)
        if dates.ndim != 1 or dates.shape != counts.shape:
            raise ValueError("a series needs one count for each date")
        if np.isnat(dates).any() or (dates[1:] <= dates[:-1]).any() or not np.isfinite(counts).all():
            raise ValueError("a series needs rising dates and finite counts")
        unreported = np.array(self.unreported, dtype="datetime64[D]")
        if len(unreported):  # only those between entries
            unreported = np.setdiff1d(unreported, dates)
            unreported = unreported[np.searchsorted(dates, unreported) % max(len(dates), 1) > 0]
        object.__setattr__(self, "level", self.level or self.rate)
        if self.measure in MEASURES and not (self.measure == "cases" and self.indicator in CASE_COUNTS):
            object.__setattr__(self, "indicator", self.measure)
        for name, array in (("dates", dates), ("counts", counts), ("unreported", unreported)):
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    def __len__(self) -> int:
        return len(self.dates)

    @property
    def first(self) -> date:
        return self.dates[0].item()

    @property
    def last(self) -> date:
        return self.dates[-1].item()

    @property
    def new(self) -> Floats:
        """The rise since the previous entry. The first entry holds all that came before it."""
        return np.diff(self.counts, prepend=0.0)

    @property
    def kind(self) -> Kind:
        return "rate" if self.rate else "level" if self.level else "new"

    @property
    def counts_cases(self) -> bool:
        """Whether it counts cases, be they suspected, probable or confirmed."""
        return self.indicator in CASE_COUNTS

    @property
    def counts_reports(self) -> bool:
        """Whether it counts the returns of health facilities, and so says nothing about an epidemic."""
        return self.indicator in REPORT_COUNTS

    @property
    def noun(self) -> str:
        """What is counted, as a plural noun. It names the disease unless the file has only one."""
        if self.stratum and self.indicator in INDICATORS:
            alone = self.measure.partition(",")[0] in MEASURES
            whole = noun(self.indicator, "" if alone else self.disease)
            return words.bracketed(whole, ", ".join(group for _, group in self.stratum))
        return label_noun(self.measure, self.disease, self.indicator)

    @property
    def populations(self) -> Populations:
        """By year, whether or not it changes. Empty where it is not known."""
        return self.yearly_population or (((self.last.year, self.population),) if self.population else ())

    def population_on(self, dates: Dates) -> Floats:
        """The population in the year of each date's period. NaN where it is not known."""
        if not self.yearly_population:
            return np.full(len(dates), self.population or np.nan)
        middles = dates - np.timedelta64(3 if self.period.unit == "week" else 0, "D")
        years = middles.astype("datetime64[Y]").astype(int) + 1970
        known, sizes = np.transpose(self.yearly_population)
        return np.interp(years, known, sizes)

    def with_population(self, populations: Populations) -> Self:
        """A copy that shares its arrays, and what has been worked out from them."""
        peopled = object.__new__(type(self))
        varies = len({size for _, size in populations}) > 1
        vars(peopled).update(vars(self), yearly_population=populations if varies else ())
        vars(peopled).pop("bridged", None)
        latest = peopled.population_on(self.dates[-1:])[0] if varies else populations and populations[0][1]
        vars(peopled)["population"] = float(latest) if latest else None
        return peopled

    @cached_property
    def period(self) -> Period:
        """The reporting period (day, week or month) of the latest entries."""
        return period_of(self._due, self.stated_period, self.local_calendar)

    @cached_property
    def step(self) -> int:
        """The usual number of days between reports: 1 for daily counts, 7 for weekly ones."""
        return int(np.median(np.diff(self._due).astype(int))) if len(self) > 1 else 1

    @property
    def _due(self) -> Dates:
        return np.union1d(self.dates, self.unreported) if len(self.unreported) else self.dates

    @cached_property
    def reports(self) -> Reports:
        """Each period's new count, level or rate, from the first period to the last.

        A total that makes up for missing entries is shared evenly between their days. A first total that
        seems to hold earlier periods too is unknown.
        """
        period = self.period
        ends = period.calendar(self.dates[0], self.dates[-1])
        own = np.searchsorted(ends, self.dates)
        values = np.full(len(ends), np.nan)
        if self.level:
            values[own] = self.counts  # the latest of each period
            return Reports(ends, values)
        due = self._due
        totals = self.counts[np.searchsorted(self.dates, due, side="right") - 1]  # flat where unreported
        on_ends = period.reported_for(due)
        if on_ends is not due and on_ends[0] < ends[0]:
            ends = np.append(on_ends[0], ends)
        values = np.diff(np.interp(ends.astype(int), on_ends.astype(int), totals), prepend=0.0)
        opening = self.from_new or len(values) < 2 or values[0] <= 2 * values[1:4].max() + 5
        values[0] = values[0] if opening else np.nan
        after = np.searchsorted(due, self.unreported)
        for low, high in zip(np.searchsorted(ends, on_ends[after - 1], "right"), on_ends[after], strict=True):
            values[low : np.searchsorted(ends, high) + 1] = np.nan
        return Reports(ends, values)

    @cached_property
    def bridged(self) -> Self:
        """For methods that need an unbroken running total: each unreported period gets an estimate.

        Estimates are interpolated in logs between the reports on each side. They are never shown as counts.
        """
        if self.level or not len(self.unreported):
            return self
        due = self._due
        known = np.isin(due, self.dates)
        days = np.diff(due.astype(int), prepend=2 * due[0].astype(int) - due[1].astype(int))
        new = np.zeros(len(due))
        new[known] = self.new
        paced = known.copy()
        paced[0] = self.from_new
        pace = np.log1p(np.maximum(new, 0) / days)
        new[~known] = (
            np.expm1(np.interp(due[~known].astype(int), due[paced].astype(int), pace[paced])) * days[~known]
        )
        return replace(self, dates=due, counts=np.cumsum(new), unreported=due[:0])

    def between(self, start: date | None = None, end: date | None = None) -> Self:
        """The entries from `start` to `end`, both included."""
        low = np.searchsorted(self.dates, np.datetime64(start)) if start else 0
        high = np.searchsorted(self.dates, np.datetime64(end), side="right") if end else len(self)
        if (low, high) == (0, len(self)):
            return self  # so that what is cached for it is found again
        dates, counts = self.dates[low:high], self.counts[low:high]
        part = replace(self, dates=dates, counts=counts, from_new=self.from_new and not low)
        return part.with_population(self.yearly_population) if self.yearly_population and len(part) else part

    def vouched(self, dates: Dates) -> NDArray[np.bool_]:
        """The dates whose zeros are the user's word, and so no missed reports."""
        return dates >= np.datetime64(self.no_cases_from or date.max)

    @property
    def ends_vouched(self) -> bool:
        return bool(self.vouched(self.dates[-1:]).any())

    def total_by(self, when: date) -> float:
        """The running total at the end of a day. An unreported period adds nothing to it."""
        due = self._due
        totals = self.counts[np.searchsorted(self.dates, due, side="right") - 1]
        before = 0.0 if self.from_new else totals[0]
        return float(np.interp(np.datetime64(when, "D").astype(int), due.astype(int), totals, left=before))

    def at(self, dates: Dates) -> Floats:
        """The counts on any dates: straight lines between entries, flat beyond the ends."""
        return np.interp(np.asarray(dates, "datetime64[D]").astype(int), self.dates.astype(int), self.counts)


def refuse_report_counts(series: Series) -> None:
    """Raises `UserError` for a series that no forecast, fit or alert should be made of."""
    if series.counts_reports:
        raise UserError(
            tr(
                "The {noun} tell how complete the reporting is, and are not forecast. Choose a disease's counts.",
                noun=series.noun,
            )
        )
