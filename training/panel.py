"""A table of regions by period, and its sums over longer periods."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.analysis.forecast.learned.family import Family
from core.data.series import Floats

LAST_DAY = "2023-09-30"  # nothing later is trained on


@dataclass(frozen=True, eq=False)
class Panel:
    """`table` has a row for each period's last day and a column for each region."""

    name: str
    group: str  # weekly, monthly, outbreaks, covid, later covid or simulated
    table: pd.DataFrame
    cases: pd.DataFrame | None = None  # which the table's deaths trail
    dated: bool = True  # whether the time of year means anything
    level: bool = False  # a number in a state, such as beds in use
    pooled: bool = True  # False where the columns are not regions with one disease
    serial: float | None = None  # the mean serial interval of a simulated epidemic, in days

    @property
    def family(self) -> Family:
        if self.name.startswith(("ili_", "influenza_", "rsv_", "admissions_us")):
            return Family.WINTER_VIRUS
        return Family.LATER_COVID if self.name.startswith("covid") else Family.OTHER

    @property
    def counts(self) -> Floats:
        return self.table.to_numpy(float).T

    @property
    def step(self) -> float:
        """In days."""
        return float(np.median(np.diff(self.table.index) / np.timedelta64(1, "D")))


def summed(panel: Panel, days: int, offset: int = 0) -> Panel:
    """A daily panel in periods of so many days. Other lengths than 7 stand for faster and slower epidemics."""

    def binned(table: pd.DataFrame) -> pd.DataFrame:
        sums = table.rolling(days).sum().iloc[days - 1 + offset :: days]
        return sums.where(sums >= 0)

    cases = None if panel.cases is None else binned(panel.cases)
    return replace(panel, table=binned(panel.table), cases=cases, dated=panel.dated and days == 7)


def by_month(panel: Panel) -> Panel:
    """A weekly or daily panel in calendar months. A week is shared evenly between its days."""

    def binned(table: pd.DataFrame) -> pd.DataFrame:
        days = table.resample("D").bfill(limit=max(round(panel.step) - 1, 1)).clip(lower=0) / panel.step
        months = days.resample("ME")
        return (
            months.mean().mul(months.mean().index.days_in_month, axis=0).where(months.count() >= 21).round()
        )

    return replace(
        panel, table=binned(panel.table), cases=None if panel.cases is None else binned(panel.cases)
    )
