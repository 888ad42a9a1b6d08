"""What every step of reading one table needs."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from core.data.choices import Guesses, ImportChoices, split_flag
from core.data.dataset import Note
from core.data.formats.cells import Column
from core.data.formats.grid import Grid
from core.data.names import fold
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

    @cached_property
    def _told(self) -> dict[str, str]:
        return {fold(name): role for name, role in self.choices.columns}

    @property
    def is_dhis2(self) -> bool:
        """Whether its headers are those of an export from DHIS2."""
        return any(_DHIS2.match(column.name) for column in self.grid.columns[:20])

    @property
    def heading(self) -> str:
        """The words above the table, the name of its sheet and, where its headers show that, "DHIS2"."""
        return " ".join([self.grid.title, self.grid.sheet, "DHIS2" if self.is_dhis2 else ""])

    def told(self, column: Column | str) -> str:
        """The role that the user gave a column, if any."""
        return (
            self._told.get(fold(column if isinstance(column, str) else column.name), "") if self._told else ""
        )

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
        """A guess that the user should check. It opens the import dialog, and is printed as a warning."""
        self.guesses.doubts.append(message)
        self.note("guess", message)
