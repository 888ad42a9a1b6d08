"""Zero or silent: which places reported in each period, in a table that does not write its zeros.

DHIS2 stores no zeros. So where a place reported anything for a period, its empty cells are zero. Where it reported
nothing, or its reports received are 0, it is silent. One exception: if all its counts are small, a period with none
of them is judged as any gap is, and may be a true zero.
"""

from dataclasses import dataclass

import numpy as np

from core.data.assembly.gaps import FEW, Filled, Habits, fill
from core.data.formats.cells import Codes, Mask
from core.data.indicators import REPORT_COUNTS, REPORTS_EXPECTED, REPORTS_RECEIVED
from core.data.layouts.panels import Panel, Table
from core.data.reading.context import Context
from core.data.series import Dates, Floats


@dataclass(frozen=True, eq=False)
class Presence:
    """`reported` has a row for each of the table's places, and a column for each of `dates`."""

    rows_of: dict[Panel, Codes]  # the place of each row of each panel
    dates: Dates
    reported: Mask

    def filled(self, panels: list[Panel]) -> Filled:
        """One measure's new counts, with zeros where its place reported, and none where it was silent.

        A lone panel is filled in place, to spare a copy of it.
        """
        rows = np.concatenate([self.rows_of[panel] for panel in panels])
        values = panels[0].values if len(panels) == 1 else np.vstack([panel.values for panel in panels])
        new = _widened(values, panels[0].dates, self.dates)
        reported, given = self.reported[rows], np.isfinite(new)
        if panels[0].counts.indicator == REPORTS_RECEIVED:  # which say 0 just where the others are silent
            reported = reported | given
        zeros = reported & ~given & ~_not_collected(new, given, reported)
        new[zeros] = 0.0
        new[~reported & (new == 0)] = np.nan
        known = np.isfinite(new)
        begun, to_come = (np.logical_or.accumulate(way, axis=1) for way in (known, known[:, ::-1]))
        unreported = ~known & begun & to_come[:, ::-1]
        return Filled(self.dates, new, np.zeros(new.shape, bool), unreported, bool(zeros.any()))


def presence_in(context: Context, table: Table, habits: Habits) -> Presence | None:
    """None where the table writes its zeros, has nothing to tell a zero from a silence, or the user has chosen."""
    counts = [p for p in table.panels if p.counts.kind == "new" and p.counts.indicator not in REPORT_COUNTS]
    received = [panel for panel in table.panels if panel.counts.indicator == REPORTS_RECEIVED]
    if (
        habits.rule
        or habits.withheld
        or not counts
        or len({p.counts.title for p in (*counts, *received)}) < 2
    ):
        return None
    if not (context.is_dhis2 or received or _omits_zeros(counts)):
        return None
    places: dict[tuple[object, ...], int] = {}
    rows_of = {
        panel: np.array([places.setdefault((*key[:2], key.below), len(places)) for key in panel.keys])
        for panel in table.panels
    }
    dates = counts[0].dates
    activity = _by_place(counts, rows_of, len(places))
    if judged := fill(dates, activity, habits._replace(zeros=0, zero_rows=int((activity == 0).sum()))):
        dates, activity = judged.dates, judged.new
    reported = np.isfinite(activity)
    if received:
        came = _widened(_by_place(received, rows_of, len(places)), counts[0].dates, dates)
        due = [panel for panel in table.panels if panel.counts.indicator == REPORTS_EXPECTED]
        told = np.isfinite(came) | np.isfinite(came).any(axis=1, keepdims=True) & bool(due)
        reported = np.where(told, (came > 0) | (activity > 0), reported)
    return Presence(rows_of, dates, reported)


def _omits_zeros(panels: list[Panel]) -> bool:
    """Whether there are small counts, among which zeros must have come, and yet no zero is written."""
    if (
        len({key[:2] for key in panels[0].keys}) < 2
    ):  # with one place, an empty column may not have been asked for
        return False
    return not any((p.values == 0).any() for p in panels) and sum((p.values <= 2).sum() for p in panels) >= 3


def _by_place(panels: list[Panel], rows_of: dict[Panel, Codes], places: int) -> Floats:
    """The sum of all the panels' cells of each place and date, or NaN where there is none."""
    shape = (places, len(panels[0].dates))
    total, given = np.zeros(shape), np.zeros(shape, bool)
    for panel in panels:
        rows, known = rows_of[panel], np.isfinite(panel.values)
        if len(rows) == places and (np.diff(rows) == 1).all():
            np.add(total, panel.values, out=total, where=known)
            given |= known
        else:
            np.add.at(total, rows, np.where(known, panel.values, 0.0))
            np.logical_or.at(given, rows, known)
    return np.where(given, total, np.nan)


def _widened(values: Floats, dates: Dates, wider: Dates) -> Floats:
    if len(dates) == len(wider):
        return values
    found = np.full((len(values), len(wider)), np.nan)
    found[:, np.searchsorted(wider, dates)] = values
    return found


def _not_collected(new: Floats, given: Mask, reported: Mask) -> Mask:
    """The dates on which a common count is empty everywhere, as before it was put on the form: no zeros, those.

    A count is common if most places that report have it, in numbers, on the nearest dates that it has at all.
    """
    empty = np.count_nonzero(given, axis=0) == 0
    if not empty.any() or empty.all():
        return np.zeros(len(empty), bool)
    busy = np.count_nonzero(new >= 4 * FEW, axis=0) > np.maximum(0.5 * np.count_nonzero(reported, axis=0), 1)
    filled = np.flatnonzero(~empty)
    after = np.searchsorted(filled, np.arange(len(empty)))
    sides = busy[filled[np.clip([after - 1, after], 0, len(filled) - 1)]]
    return empty & sides.all(axis=0)
