"""Options that several commands share."""

import inspect
from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, overload

import typer

from core.errors import UserError
from core.text.i18n import tr
from core.text.words import YEARS

Region = Annotated[str | None, typer.Option(help="Region. May be left out where there is only one.")]
Measure = Annotated[
    str | None,
    typer.Option(help="cases, deaths, recovered, active, hospitalized, icu, or a column's own name."),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
OneIndicator = Annotated[
    bool,
    typer.Option(
        "--no-second-indicator", help="Do not read another signal of the same disease, such as visits."
    ),
]
AsReported = Annotated[
    bool,
    typer.Option(
        "--as-reported", help="Use the last periods as they stand, even if reports seem to be missing."
    ),
]


def with_way_out(sentence: str, left_out: bool) -> str:
    """What was made of the last periods and, if one was left out, how to overrule that."""
    return tr("{sentence} To use it anyway, add --as-reported.", sentence=sentence) if left_out else sentence


@overload
def iso_date(text: str, flag: str) -> date: ...
@overload
def iso_date(text: None, flag: str) -> None: ...
def iso_date(text: str | None, flag: str) -> date | None:
    """The date that was typed after a flag."""
    if text is None:
        return None
    try:
        when = date.fromisoformat(text.strip())
    except ValueError:
        raise UserError(f"{flag} needs a date such as 2020-03-15, not '{text}'.") from None
    if when.year not in YEARS:
        raise UserError(f"{flag} needs a date between the years {YEARS[0]} and {YEARS[-1]}, not '{text}'.")
    return when


def flag_parameters(flags: Mapping[str, tuple[Any, str, str]], prefix: str) -> list[inspect.Parameter]:
    """Optional flags, given as name: (type, placeholder, help), as Typer reads them from a signature."""
    parameters = []
    for name, (kind, metavar, text) in flags.items():
        option = typer.Option(f"--{name.replace('_', '-')}", metavar=metavar or None, help=text)
        typed = Annotated[kind | None, option]  # type: ignore[valid-type]
        keyword = inspect.Parameter.KEYWORD_ONLY
        parameters.append(inspect.Parameter(f"{prefix}_{name}", keyword, default=None, annotation=typed))
    return parameters
