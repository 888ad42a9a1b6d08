"""The day on which each row was reported, where a table or a list has a column for it."""

import contextlib
import re
from typing import NamedTuple

import numpy as np

from core.data.choices import Guesses
from core.data.columns.dating.date_columns import EDITION, REPORTED, holds_dates
from core.data.columns.dating.dates import read_dates
from core.data.formats.cells import Codes, Column, Mask
from core.data.names import fold
from core.data.reading.context import Context
from core.data.series import Dates, Floats
from core.errors import UserError
from core.text.i18n import tr

ROLE = "report-date"
# The steps by which a case becomes known, the latest first.
_STEPS = (
    re.compile(r"entry|entered|digit|saisie|regist|receiv|recei?pt|eingang"),
    REPORTED,
    re.compile(r"declar|segnal"),
    re.compile(r"confirm|result"),
    re.compile(r"diagnos|\blab|test|sample|specimen"),
    re.compile(r"hospitali[sz]|admi(?:ss|t|s)|ingreso|interna[cç]|consult|visit|seen"),
)
_NEARLY_ALL = 0.9  # the share of rows that must have a report date, on or after their own


class RowReports(NamedTuple):
    """For each row of a table: its key, its period, the day of its report, and its count."""

    codes: Codes
    dates: Dates
    reported: Dates
    values: Floats
    restated: bool  # whether a later row gives the period's whole count anew, and not what was added

    def changes(self) -> Floats:
        """What each row added to the count of its key and period."""
        if not self.restated:
            return self.values
        order = np.lexsort((self.reported, self.dates, self.codes))
        codes, dates, values = self.codes[order], self.dates[order], self.values[order]
        follows = np.append(False, (codes[1:] == codes[:-1]) & (dates[1:] == dates[:-1]))
        changes = np.empty(len(values))
        changes[order] = values - np.where(follows, np.roll(values, 1), 0)
        return changes


def report_dates(context: Context, dated: Column, dates: Dates, rows: Mask, line_list: bool) -> Dates | None:
    """For the chosen rows, which `dates` date by the column `dated`. NaT where a row has none."""
    others = [c for c in context.grid.columns if c is not dated and fold(c.name) != fold(dated.name)]
    told = [column for column in others if context.told(column) == ROLE]
    named = [
        column
        for pattern in (_STEPS if line_list else (EDITION, *_STEPS))
        for column in others
        if pattern.search(fold(column.name))
        and not context.told(column)
        and column.sample
        and holds_dates(column)
    ]
    for column in told or dict.fromkeys(named):
        if (found := _read(context, column, dates[rows], rows)) is not None:
            context.guesses.roles[column.name] = ROLE
            return found
    if told:
        raise UserError(
            tr(
                "The column '{name}' cannot give the day of each report, as its dates are missing, all the same, or "
                "before those of the counts. Choose another role for it.",
                name=told[0].name,
            )
        )
    return None


def _read(context: Context, column: Column, dates: Dates, rows: Mask) -> Dates | None:
    order = context.choices.date_order or context.guesses.values.get("date_order", "")
    choices = context.choices.but(date_order=order if order in ("dmy", "mdy", "ymd") else "")
    with contextlib.suppress(UserError):
        days = read_dates(column.labels, column.name, choices, Guesses(), context.heading)
        reported = days[column.codes[rows]]
        slack = {"week": 6, "month": 30}.get(context.guesses.period or "", 0)  # a period is dated by its end
        if not slack and len(own := np.unique(dates)) > 1:
            slack = min(int(np.diff(own).astype(int).min()), 31) - 1
        known = ~np.isnat(reported)
        delays = (reported[known] - dates[known]).astype(int)
        plausible = known.mean() >= 0.5 and (delays >= -slack).mean() >= _NEARLY_ALL
        if plausible and np.ptp(delays) > 0 and np.ptp(reported[known].astype(int)) > 0:
            return np.where(
                reported < dates - np.timedelta64(slack, "D"), np.datetime64("NaT", "D"), reported
            )
    return None
