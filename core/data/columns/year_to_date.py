"""Running totals that begin again each January, as many bulletins print them."""

import numpy as np

from core.data.columns.counts import Counts
from core.data.period import add_days
from core.data.reading.context import Context
from core.data.series import Dates, Floats
from core.text.i18n import tr

_TELLING_TOTAL = 10  # a smaller one may fall by half through a correction


def years_of(days: Dates) -> np.ndarray:
    """The year of each period. A week that ends in the first three days of January is the old year's."""
    weekly = len(days) > 1 and np.median(np.diff(days).astype(int)) == 7
    return add_days(days, -3 * int(weekly)).astype("datetime64[Y]").astype(np.intp) + 1970


def one_report_a_year(values: Floats, days: Dates) -> bool:
    """Whether several places each have no more, as in a table of the year so far beside that of the year before."""
    firsts = np.flatnonzero(np.diff(years_of(days), prepend=0))
    return len(values) > 2 and np.add.reduceat(np.isfinite(values).astype(int), firsts, axis=1).max() == 1


def carry_over_years(context: Context, tables: list[tuple[Counts, Floats]], days: Dates) -> None:
    """Adds each year's last total to those of the next, in place, where the totals are of the year so far."""
    totals = [values for counts, values in tables if counts.kind == "cumulative"]
    firsts = np.flatnonzero(np.diff(years_of(days))) + 1
    if not totals or not len(firsts):
        return
    years = np.split(totals[0], firsts, axis=1)
    ended, begun = (
        np.array([_last(year) for year in years[:-1]]),
        np.array([_last(y[:, ::-1]) for y in years[1:]]),
    )
    telling = (ended >= _TELLING_TOTAL) & np.isfinite(begun)
    again = telling.any() and np.mean(begun[telling] < 0.5 * ended[telling]) >= 0.8
    if not (again or one_report_a_year(totals[0], days)):
        return
    for values in totals:
        carried = np.zeros(len(values))
        for year in np.split(values, firsts, axis=1):
            own = np.nan_to_num(_last(year))
            year += carried[:, None]
            carried += own
    context.doubt(
        tr("The totals begin again each year, so each year's were added to the last of the year before.")
    )


def _last(values: Floats) -> Floats:
    """Each row's last number, or NaN."""
    return values[np.arange(len(values)), -1 - np.isfinite(values)[:, ::-1].argmax(axis=1)]
