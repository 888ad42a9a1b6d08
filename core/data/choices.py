"""How to read a file, and the question that is asked when a file can be read in two ways."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import reduce
from typing import Any, Literal

from pydantic import Field

from core.data.period import Unit
from core.errors import UserError
from core.text import words
from core.text.i18n import retold, shown, tr
from core.value import Value

# What a column can be besides a measure. "split" is age, sex or the like: its rows are added up.
ROLES = ("date", "report-date", "region", "province", "split", "measure", "population", "ignore")


PREVIEW_COLUMNS = 40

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
    year: int | None = Field(default=None, ge=1800, le=2200)  # of the first date, where dates name no year
    start_date: date | None = None  # of the first row, where there are no dates
    step_days: int | None = Field(default=None, ge=1, le=366)
    counts: Literal["", "new", "cumulative", "level", "rate"] = ""
    duplicates: Literal["", "sum", "first", "last"] = ""
    missing_days: Literal["", "unknown", "zero", "estimate"] = ""  # dates with no count, among new counts
    lone_date: Literal["", "drop", "keep"] = ""  # a date far after all the others
    region_name: str = ""  # where the file names no region
    counts_of: str = ""  # the measure, where the file names none
    columns: tuple[tuple[str, str], ...] = ()  # a column's name, and its role or measure

    def with_column(self, name: str, role: str) -> "ImportChoices":
        """A copy in which one column has another role. An empty role goes back to guessing."""
        others = tuple(pair for pair in self.columns if pair[0] != name)
        return self.but(columns=(*others, (name, role)) if role else others)

    def answered(self, question: "Question", value: Any) -> "ImportChoices":
        """A copy that holds the answer to a question."""
        if question.field == "columns":
            return self.with_column(*value)
        return self.but(**{question.field: value})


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
    rows: tuple[tuple[str, ...], ...] = ()  # the first few, for the preview
    first_line: int = 1
    values: dict[str, Any] = field(default_factory=dict)  # by field of ImportChoices
    roles: dict[str, str] = field(default_factory=dict)  # by column
    period: Unit | None = None  # where the dates name weeks or months
    doubts: list[str] = field(default_factory=list)
    question: Question | None = None  # which the window asks, where a command goes on with a warning
