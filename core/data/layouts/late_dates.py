"""A weekly or monthly report that is dated a day or two late still belongs to the period that had just ended."""

import numpy as np

from core.data.formats.cells import Codes
from core.data.period import MONTH, Period, add_days, weekdays
from core.data.series import Dates

_LATEST = 2  # days after the end of its period
_PUNCTUAL = 0.75  # the share of all rows that must keep to the schedule


def on_schedule(days: Dates, slots: Codes, places: Codes) -> Dates | None:
    """The date of each row, given by its slot among the distinct `days`, with the late ones moved back.

    None if there is no late one. A row is late only if its place's report before it was on time, and so is any after
    it: otherwise the schedule itself has changed.
    """
    rows = np.bincount(slots, minlength=len(days))
    for period in (MONTH, Period("week", int(np.bincount(weekdays(days), rows).argmax()))):
        due, punctual = period.ends(add_days(days, -_LATEST)), period.ends(days) == days
        if not (due < days).any() or rows[punctual].sum() < _PUNCTUAL * len(slots):
            continue
        reports, own = np.unique(places.astype(np.int64) * len(days) + slots, return_inverse=True)
        place, slot = np.divmod(reports, len(days))
        follows = np.append(
            False, (place[1:] == place[:-1]) & punctual[slot[:-1]] & (days[slot[:-1]] < due[slot[1:]])
        )
        precedes = np.append((place[1:] != place[:-1]) | punctual[slot[1:]], True)
        late = ((due < days)[slot] & follows & precedes)[own]
        if late.any():
            return np.where(late, due[slots], days[slots])
    return None
