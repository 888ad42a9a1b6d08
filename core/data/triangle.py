"""When the counts of a series were reported: its reporting triangle."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from core.data.series import Dates, Floats, Series


@dataclass(frozen=True, eq=False)
class Triangle:
    """On `reported[i]`, the count of the period that ends on `dates[i]` rose by `counts[i]`, or fell if negative.

    With `editions`, the counts were seen on those days only, and the first of them holds all that came before.
    """

    region: str
    measure: str
    dates: Dates
    reported: Dates
    counts: Floats
    editions: Dates = field(default_factory=lambda: np.array([], "datetime64[D]"))
    from_reloads: bool = False  # kept by the project, and not read from the file

    def __post_init__(self) -> None:
        if (
            not len(self.dates) == len(self.reported) == len(self.counts)
            or not np.isfinite(self.counts).all()
        ):
            raise ValueError("a triangle needs two dates for each finite count")

    @property
    def latest(self) -> date:
        """The last day on which anything was reported."""
        return np.append(self.reported, self.editions).max().item()

    def known_on(self, day: date) -> "Triangle":
        """Without the reports that were made later."""
        made = self.of(self.reported <= np.datetime64(day))
        return replace(made, editions=self.editions[self.editions <= np.datetime64(day)])

    def of(self, chosen: NDArray[np.bool_]) -> "Triangle":
        """Some of its entries."""
        return replace(
            self, dates=self.dates[chosen], reported=self.reported[chosen], counts=self.counts[chosen]
        )


def tallied(dates: Dates, reported: Dates, counts: Floats) -> tuple[Dates, Dates, Floats]:
    """One entry for each pair of dates whose counts do not cancel, in order."""
    if not len(dates):
        return dates, reported, counts
    order = np.lexsort((reported, dates))
    dates, reported = dates[order], reported[order]
    starts = np.flatnonzero(np.append(True, (dates[1:] != dates[:-1]) | (reported[1:] != reported[:-1])))
    sums = np.add.reduceat(counts[order], starts)
    kept = np.abs(sums) > 1e-9
    return dates[starts][kept], reported[starts][kept], sums[kept]


def summed(region: str, parts: Sequence[Triangle]) -> Triangle:
    """The triangle of the sum of some series of one measure."""
    editions = np.unique(np.concatenate([one.editions for one in parts]))
    parts = [_backdated(one, editions) if one.from_reloads else one for one in parts]
    columns = (
        np.concatenate([getattr(one, name) for one in parts]) for name in ("dates", "reported", "counts")
    )
    return Triangle(region, parts[0].measure, *tallied(*columns), editions, parts[0].from_reloads)


def first_editions(dates: Dates, editions: Dates) -> Dates:
    """For each period, the first of some editions that could have held it."""
    return editions[np.searchsorted(editions, dates).clip(max=len(editions) - 1)]


def _backdated(triangle: Triangle, editions: Dates) -> Triangle:
    """A record that began after others did. What its first edition held came on time, for all that is known."""
    first = triangle.reported == triangle.editions[0]
    return replace(
        triangle, reported=np.where(first, first_editions(triangle.dates, editions), triangle.reported)
    )


def as_it_stood(series: Series, triangle: Triangle, day: date) -> Series:
    """The series up to a day, less the reports that were made after it."""
    series = series.between(end=day)
    later = triangle.reported > np.datetime64(day)
    if not later.any() or not len(series):
        return series
    places = np.searchsorted(series.dates, triangle.dates[later])
    withheld = np.bincount(places, triangle.counts[later], len(series) + 1)[:-1]
    new = np.maximum(series.new - withheld, np.minimum(series.new, 0))  # the user may have lowered a count
    return replace(series, counts=new.cumsum())
