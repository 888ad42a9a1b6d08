"""How to read a file, and the question that is asked when a file can be read in two ways."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import reduce
from typing import Any, Literal

from pydantic import Field

from core.data.calendars import CalendarName
from core.data.indicators import REPORTS_EXPECTED, REPORTS_RECEIVED
from core.data.period import Unit
from core.errors import UserError
from core.text import words
from core.text.i18n import retold, shown, tr
from core.value import Value

PERIOD_ROLES = ("year", "month", "week", "day")
# The groups into which counts are divided, and whose rows are added up. "split" is any other.
GROUP_ROLES = ("age", "sex", "classification", "outcome")
# What a column can be besides a measure.
ROLES = (
    *("date", *PERIOD_ROLES, "report-date", "region", "province", "disease", "measure"),
    *(*GROUP_ROLES, "split", "population", "ignore"),
)
REPORT_ROLES = {"reports-received": REPORTS_RECEIVED, "reports-expected": REPORTS_EXPECTED}

PREVIEW_COLUMNS, PREVIEW_ROWS = 400, 50

_ADVICE = re.compile(r" \((--[a-z].*)\)(?=\.$)")


class ImportChoices(Value):
    """What the user has said about a file. An empty field is guessed."""

    sheet: str = ""
    encoding: str = ""
    delimiter: str = Field(default="", max_length=1)
    header_row: int | None = Field(default=None, ge=0)  # counted from 1; 0 means that there is no header
    decimal: Literal["", ".", ","] = ""
    layout: Literal["", "table", "line-list"] = ""
    date_column: str = ""
    date_order: Literal["", "dmy", "mdy", "ymd"] = ""
    week_system: Literal["", "iso", "mmwr"] = ""
    calendar: Literal["", "gregorian", "ethiopian", "nepali", "persian", "thai"] = ""
    year: int | None = Field(default=None, ge=1300, le=2700)  # of the first date, where dates name no year
    start_date: date | None = None  # of the first row, where there are no dates
    step_days: int | None = Field(default=None, ge=1, le=366)
    counts: Literal["", "new", "cumulative", "level", "rate"] = ""
    duplicates: Literal["", "sum", "first", "last"] = ""
    missing_days: Literal["", "unknown", "zero", "estimate"] = ""  # dates with no count, among new counts
    lone_date: Literal["", "drop", "keep"] = ""  # a few dates far from all the others
    bad_cells: Literal["", "skip"] = ""  # where too many are no counts or dates to be left out unasked
    region_name: str = ""  # where the file names no region
    counts_of: str = ""  # the measure, where the file names none
    columns: tuple[tuple[str, str], ...] = ()  # a column's name, and its role or measure
    without_rows: tuple[tuple[str, str], ...] = ()  # a column's name, and a cell whose rows are not counted

    def with_column(self, name: str, role: str) -> "ImportChoices":
        """A copy in which one column has another role. An empty role goes back to guessing."""
        others = tuple(pair for pair in self.columns if pair[0] != name)
        return self.but(columns=(*others, (name, role)) if role else others)

    def with_role(self, name: str, role: str) -> "ImportChoices":
        """As `with_column`, for a role that is picked by hand. The rows are dated in the way that was picked last."""
        dating = name if role == "date" else "" if name == self.date_column else self.date_column
        if role in ("week", "month"):
            dating = ""
        rivals = {role} & set(PERIOD_ROLES) | ({"week", "month"} if role == "date" else set())
        kept = self.but(
            columns=tuple(pair for pair in self.columns if pair[1] not in rivals), date_column=dating
        )
        return kept.with_column(name, "" if role == "date" else role)

    def answered(self, question: "Question", value: Any) -> "ImportChoices":
        """A copy that holds the answer to a question."""
        if question.field == "columns":
            others = {answer for _, answer in question.answers}
            return self.but(columns=tuple(pair for pair in self.columns if pair not in others)).with_column(
                *value
            )
        return self.but(**{question.field: value})

    def answer_to(self, question: "Question") -> Any:
        """The answer that these choices hold, or None."""
        if question.field == "columns":
            return next((value for _, value in question.answers if value in self.columns), None)
        return getattr(self, question.field) or None


def flag(name: str, value: Any) -> str:
    """A choice as it is typed on the command line."""
    if name == "columns":
        return '--column "{}={}"'.format(*value)
    text = str(value)
    plain = text.replace("-", "").replace("_", "").isalnum()
    return f"--{name.replace('_', '-')} " + (text if plain else f'"{text}"')


@retold("with-flag")
def with_flag(message: str, advice: str) -> str:
    """A message that ends in advice for the command line, which is in English whatever the language."""
    return f"{shown(message).removesuffix('.')} ({advice})."


@retold("without-flag")
def _without_flag(message: str) -> str:
    return _ADVICE.sub("", shown(message))


def split_flag(message: str) -> tuple[str, str]:
    """A message as the window shows it, and the advice in brackets, such as "--counts new", that commands add."""
    found = _ADVICE.search(message)
    return (_without_flag(message), found[1]) if found else (shown(message), "")


class PopulationsAlone(UserError):
    """The files hold populations, and no counts to give them to."""


class Question(UserError):
    """The file can be read in more than one way. `field` is the choice that settles it.

    `answers` pairs each answer in words with its value. Where the answer is a date or a year there is
    nothing to pick from, and `example` shows how to type it.
    """

    def __init__(
        self, text: str, field: str, answers: Sequence[tuple[str, Any]] = (), example: Any = None
    ) -> None:
        if answers:
            ways = (words.bracketed(flag(field, value), label) for label, value in answers)
            advice = tr("Answer with {ways}.", ways=reduce(lambda *two: words.listed(two, "or"), ways))
        else:
            advice = tr("Answer with a flag such as {flag}.", flag=flag(field, example))
        super().__init__(words.sentences(text, advice))
        self.text, self.field, self.answers, self.example = text, field, tuple(answers), example


@dataclass
class Guesses:
    """What the reader made of one file. It fills up as reading goes on, so a failed read has some too."""

    name: str = ""
    sheets: tuple[str, ...] = ()
    header: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()  # the first few or those around `fault`, for the preview
    first_line: int = 1  # the number of the first of them
    fault: tuple[int | None, str] | None = None  # the line, if it is known, and the column of an error
    categories: dict[str, tuple[str, ...]] = field(default_factory=dict)  # the cells of columns that have few
    known_publisher: bool = False
    kinds_by_numbers: bool = False  # whether only its numbers told new counts from running totals
    rearranged: bool = False  # whether rows were left out, or periods across were stacked
    values: dict[str, Any] = field(default_factory=dict)  # by field of ImportChoices
    roles: dict[str, str] = field(default_factory=dict)  # by column
    reasons: dict[str, str] = field(
        default_factory=dict
    )  # why a column was left out: a key of `roles.REASONS`
    period: Unit | None = None  # where the dates name weeks or months
    calendar: CalendarName = ""
    moved_weeks: set[tuple[int, int]] = field(default_factory=set)  # years and weeks that took others' rows
    pooled: set[date] = field(default_factory=set)  # periods that hold the rows of two of the file's
    doubts: list[str] = field(default_factory=list)
    # What the window asks. A command goes on with a warning, unless the question stopped the reader.
    questions: list[Question] = field(default_factory=list)

    @property
    def made_any(self) -> bool:
        """Whether anything was guessed, and not stated by the headers, the publisher or the user."""
        if self.doubts or self.known_publisher:
            return bool(self.doubts)
        plain = self.values.get("layout") == "table" and self.values.keys().isdisjoint(
            ("week_system", "date_order")
        )
        return self.kinds_by_numbers or self.rearranged or not plain or "ignore" in self.roles.values()

    def ask(self, question: Question) -> None:
        if all(question.text != asked.text for asked in self.questions):
            self.questions.append(question)
