"""What every step of reading one table needs."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from core.data.choices import GROUP_ROLES, REPORT_ROLES, Guesses, ImportChoices, split_flag
from core.data.dataset import Note
from core.data.formats.cells import Column, Mask
from core.data.formats.grid import Grid
from core.data.names import fold
from core.data.period import Period
from core.data.series import Dates

_DHIS2 = re.compile(r"org(ani[sz]ation)? ?unit|period(name|id)$", re.IGNORECASE)


@dataclass(eq=False)
class Context:
    """One table, the choices that apply to it, and what has been said about it so far."""

    grid: Grid
    name: str  # of the file, without its ending
    choices: ImportChoices
    guesses: Guesses
    jhu: bool = False
    inferred: dict[str, str] = field(default_factory=dict)  # the roles that columns' cells show, by name
    unreadable: Mask | None = None  # the rows with a cell that is no count, whose empty cells are never zeros
    covered: set[np.datetime64] = field(default_factory=set)  # periods whose counts are in a later one's row
    withheld: bool = False  # whether cells such as "<5" hide counts
    dashes: bool = False  # whether a dash stands for some counts
    by_presence: bool = False  # whether empty cells were judged by what else their place reported
    totalled: bool = False  # whether a column of totals was dropped as the table was rearranged
    by_report_date: bool = False  # whether each date's count is divided by the day on which it was reported
    units: dict[str, str] = field(
        default_factory=dict
    )  # the publisher's, by region; "" stands for all others
    percents: set[str] = field(default_factory=set)  # the columns whose cells end in "%"
    about: list[str] = field(default_factory=list)  # words in the table that may name its disease
    disease: str = ""  # where a column of diseases names the same one in every row
    aliases: dict[str, str] = field(default_factory=dict)  # the measure that each column or label became
    codes: dict[str, str] = field(default_factory=dict)  # the file's own code for each region
    notes: list[Note] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._as_in_file = replace(self.grid, columns=list(self.grid.columns))
        self._chosen = {fold(name): REPORT_ROLES.get(role, role) for name, role in self.choices.columns}

    @property
    def months(self) -> Period:
        """Those of the table's calendar."""
        return Period("month", local_calendar=self.guesses.calendar)

    @property
    def is_dhis2(self) -> bool:
        """Whether its headers are those of an export from DHIS2."""
        return any(_DHIS2.match(column.name) for column in self.grid.columns[:20])

    @property
    def heading(self) -> str:
        """The words above the table, the name of its sheet and, where its headers show that, "DHIS2"."""
        return " ".join([self.grid.title, self.grid.sheet, "DHIS2" if self.is_dhis2 else ""])

    def told(self, column: Column | str) -> str:
        """As `role`, with "split" for any group and "measure" for a disease, since those are read alike."""
        role = self.role(column)
        return "split" if role in GROUP_ROLES else "measure" if role == "disease" else role

    def role(self, column: Column | str) -> str:
        """The role that the user or the publisher gave a column, or else that its cells show, if any."""
        name = column if isinstance(column, str) else column.name
        return (self._chosen and self._chosen.get(fold(name))) or self.inferred.get(name, "")

    def leave_out(self, column: Column, reason: str) -> None:
        """Sets a column aside, unless it has been given a role. `reason` is a key of `roles.REASONS`."""
        if not self.role(column):
            self.inferred[column.name], self.guesses.reasons[column.name] = "ignore", reason

    def point_at(self, column: Column | str, row: int | None = None) -> None:
        """Has the preview show the cell, or else the column, that an error is about."""
        in_file = None if row is None else self.grid.origin(row)
        self._as_in_file.show(self.guesses, in_file or 0)
        line = None if in_file is None else self._as_in_file.first_line + in_file
        self.guesses.fault = line, column if isinstance(column, str) else column.name

    def note(
        self, code: str, message: str, region: str = "", measure: str = "", dates: Dates | None = None
    ) -> None:
        """Tell the user of something that the reader did. A flag in brackets is kept for the command line."""
        days = () if dates is None else tuple(np.datetime_as_string(dates).tolist())
        text, flag = split_flag(message)
        self.notes.append(
            Note(code=code, message=text, region=region, measure=measure, dates=days, flag=flag)
        )

    def doubt(self, message: str) -> None:
        """A guess that the user should check. The reading screen shows it, and a command warns of it."""
        self.guesses.doubts.append(message)
        self.note("guess", message)
