"""A weekly or monthly report that is dated a day or two late still belongs to the period that had just ended."""

import numpy as np

from core.data.formats.cells import Codes
from core.data.period import MONTH, Period, add_days, weekdays
from core.data.series import Dates

_LATEST = 2  # days after the end of its period
_PUNCTUAL, _FEWEST = 0.75, 3  # the share and the number of a place's rows that must keep to the schedule


def on_schedule(days: Dates, slots: Codes, places: Codes) -> Dates | None:
    """The date of each row, given by its slot among the distinct `days`, with the late ones moved back.

    None if there is no late one. A row stays where its place has another within those days.
    """
    rows = np.bincount(slots, minlength=len(days))
    for period in (MONTH, Period("week", int(np.bincount(weekdays(days), rows).argmax()))):
        due = period.ends(add_days(days, -_LATEST))
        punctual, late = period.ends(days) == days, due < days
        if not late.any() or rows[punctual].sum() < _PUNCTUAL * len(slots):
            continue
        kept = np.bincount(places, punctual[slots])
        regular = (kept >= _FEWEST) & (kept >= _PUNCTUAL * np.bincount(places))
        at = np.flatnonzero(late[slots] & regular[places])
        # One number for each pair of a place and a day.
        first, width = days[0].astype(int) - _LATEST, int(np.ptp(days.astype(int))) + _LATEST + 1
        taken = places.astype(np.int64) * width + days.astype(int)[slots] - first
        wanted = places[at].astype(np.int64) * width + due.astype(int)[slots[at]] - first
        others = sum(np.isin(wanted + day, taken).astype(int) for day in range(_LATEST + 1)) - 1
        at = at[others == 0]
        if len(at):
            dates = days[slots]
            dates[at] = due[slots[at]]
            return dates
    return None
