"""The figures that are quoted from a fit."""

from dataclasses import dataclass, field
from datetime import date


@dataclass(frozen=True)
class Quantity:
    """A figure with its 95% interval. `open` means that the data sets no upper limit, and then `high` is None.

    `value` is None where the curve never peaks or levels off.
    """

    value: float | None
    low: float | None = None
    high: float | None = None
    open: bool = False

    def times(self, factor: float) -> "Quantity":
        value, low, high = (None if x is None else factor * x for x in (self.value, self.low, self.high))
        return Quantity(value, low, high, self.open)


@dataclass(frozen=True)
class Outcome:
    """The peak is that of a level, or that of new counts per day. Totals are this wave's.

    `per_period` turns the peak into the count of the highest week or month, for data that is not daily.
    `peak_as_reported` is set where the curve missed a peak that the reports show, so that theirs is quoted.
    `withheld` gives the reason for each figure that contradicted another: "peak", or a total's measure.
    """

    measure: str
    level: bool
    peak_day: Quantity
    peak: Quantity
    totals: dict[str, Quantity]
    figures: dict[str, tuple[str, Quantity]]
    peak_date: date | None
    per_period: float = 1.0
    peak_as_reported: bool = False
    withheld: dict[str, str] = field(default_factory=dict)
    cases: str = "cases"  # the key of the cases among `totals`, which is their label

    @property
    def period_peak(self) -> Quantity:
        """The peak in the data's own period."""
        return self.peak.times(self.per_period)

    @property
    def peaked_before(self) -> bool:
        """Whether the curve only falls, so that its peak lies before the window and cannot be told."""
        return not self.peak_as_reported and self.peak_day.value is not None and self.peak_day.value <= 0.5
