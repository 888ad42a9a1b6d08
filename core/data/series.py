"""The one type that every reader produces and every analysis takes."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Dates = NDArray[np.datetime64]

MEASURES = ("cases", "deaths", "recovered", "active", "hospitalized", "icu")


@dataclass(frozen=True, eq=False)
class Series:
    """The counts of one measure in one region.

    `dates` are whole days in rising order. A day with no report has no entry: empty is not zero.
    `counts` is the running total up to and including each date or, where `level` is set, the number
    of people in that state on that date (active cases, beds in use).
    """

    region: str
    measure: str
    dates: Dates
    counts: Floats
    population: float | None = None
    source: str = ""
    level: bool = False

    def __post_init__(self) -> None:
        dates = np.array(self.dates, dtype="datetime64[D]")
        counts = np.array(self.counts, dtype=float)
        if dates.ndim != 1 or dates.shape != counts.shape:
            raise ValueError("a series needs one count for each date")
        if np.isnat(dates).any() or (dates[1:] <= dates[:-1]).any() or not np.isfinite(counts).all():
            raise ValueError("a series needs rising dates and finite counts")
        for name, array in (("dates", dates), ("counts", counts)):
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

    @cached_property
    def step(self) -> int:
        """The usual number of days between entries: 1 for daily counts, 7 for weekly ones."""
        return int(np.median(np.diff(self.dates).astype(int))) if len(self) > 1 else 1

    def between(self, start: date | None = None, end: date | None = None) -> Self:
        """The entries from `start` to `end`, both included."""
        low = np.searchsorted(self.dates, np.datetime64(start)) if start else 0
        high = np.searchsorted(self.dates, np.datetime64(end), side="right") if end else len(self)
        if (low, high) == (0, len(self)):
            return self  # so that what is cached for it is found again
        return replace(self, dates=self.dates[low:high], counts=self.counts[low:high])

    def at(self, dates: Dates) -> Floats:
        """The counts on any dates: straight lines between entries, flat beyond the ends."""
        return np.interp(np.asarray(dates, "datetime64[D]").astype(int), self.dates.astype(int), self.counts)
