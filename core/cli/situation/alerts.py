"""epipeak alerts: each period's count against its alert threshold."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated

import numpy as np
import typer

from core.analysis.alerts.monitor import Alerts, monitor
from core.analysis.alerts.settings import METHODS, AlertSettings
from core.analysis.nowcast.late import late_for
from core.analysis.nowcast.wording import late_sentence
from core.cli.inputs import Inputs, reads_data
from core.cli.options import AsReported, Measure, iso_date, with_way_out
from core.cli.output import print_csv, warn_of_some
from core.cli.situation.forecast import AsOf, Regions, printed, requests_from
from core.errors import UserError
from core.sections.situation.surveillance.wording import method_sentence
from core.sections.spec import Cell
from core.text import words
from core.text.i18n import tr

COLUMNS = ("region", "date", "observed", "expected", "threshold", "alert")
LeaveOut = Annotated[
    list[int] | None,
    typer.Option(
        metavar="YEAR", help="A season that is not usual, by the year of its start. May be repeated."
    ),
]


@reads_data
def alerts(
    inputs: Inputs,
    region: Regions = None,
    measure: Measure = None,
    as_of: AsOf = None,
    start: Annotated[
        str | None, typer.Option("--from", metavar="DATE", help="The first date to print.")
    ] = None,
    end: Annotated[str | None, typer.Option("--to", metavar="DATE", help="The last date to print.")] = None,
    method: Annotated[
        str | None, typer.Option(metavar="|".join(METHODS), help="Left out, it is chosen from the history.")
    ] = None,
    threshold: Annotated[
        float | None, typer.Option(metavar="NUMBER", help="A fixed count or rate. Reaching it is an alert.")
    ] = None,
    per_100k: Annotated[
        bool, typer.Option("--per-100k", help="The threshold is per 100,000 people.")
    ] = False,
    leave_out: LeaveOut = None,
    daily: Annotated[
        bool, typer.Option("--daily", help="Judge daily data by day: EARS or a threshold.")
    ] = False,
    as_reported: AsReported = False,
) -> None:
    """Hold each week or month against its alert threshold, as CSV. A cell that cannot be told is empty."""
    settings = _settings(method, threshold, per_100k, left_out_years(leave_out), daily)
    if inputs.saved and settings == AlertSettings():
        settings = inputs.saved.alerts
    dataset, measure = inputs.load(), inputs.followed
    first, last = iso_date(start, "--from"), iso_date(end, "--to")
    if first and last and first > last:
        raise UserError(tr("--from is after --to. Swap them."))
    rows: dict[tuple[Cell, ...], tuple[Cell, ...]] = {}
    problems, notes = [], []
    for name, day in sorted(
        requests_from(dataset, region, as_of), key=lambda request: request[1] or date.max
    ):
        try:
            late = late_for(dataset, name, measure, day, inputs.late(as_reported))
            found = monitor(late, settings, first)
        except UserError as error:
            problems.append(str(error))
            continue
        own = list(_rows(found, first, last))
        for row in own:
            rows.setdefault(row[:2], row)
        if own and all(row[4] is None for row in own):
            notes.append(tr("{region} has too short a history for a threshold by this method.", region=name))
        if (sentence := late_sentence(late)) and own and own[-1][1] == found.dates[-1].item():
            notes.append(f"{name}: {with_way_out(sentence, late.left_out)}")
        notes += filter(None, [method_sentence(found)])
    if not rows:
        raise UserError(
            problems[0] if problems else tr("The data has no period between those dates. Choose others.")
        )
    warn_of_some(problems + notes)
    print_csv(COLUMNS, rows.values())


def left_out_years(typed: list[int] | None) -> tuple[int, ...]:
    if any(year not in words.YEARS for year in typed or ()):
        raise UserError(tr("--leave-out needs a year, such as 2020."))
    return tuple(typed or ())


def _settings(
    method: str | None, threshold: float | None, per_100k: bool, left_out: tuple[int, ...], daily: bool
) -> AlertSettings:
    if method is not None and method not in METHODS:
        choices = words.listed(list(METHODS), "or")
        raise UserError(
            tr("There is no method '{method}'. Choose {choices}.", method=method, choices=choices)
        )
    if threshold is None and (method == "fixed" or per_100k):
        raise UserError(tr("A fixed threshold needs its number. Give --threshold."))
    if threshold is not None and method not in (None, "fixed"):
        raise UserError(tr("Give either --threshold or --method."))
    if threshold is not None and not 0 < threshold < np.inf:
        raise UserError(tr("--threshold needs a number above zero."))
    if daily and threshold is None and method not in (None, "ears"):
        raise UserError(tr("Only EARS and a fixed threshold go by day. Drop --daily, or choose one of them."))
    method = "fixed" if threshold else "ears" if daily else method
    return AlertSettings().but(
        method=method, fixed=threshold or 1.0, per_100k=per_100k, left_out=left_out, daily=daily
    )


def _rows(found: Alerts, first: date | None, last: date | None) -> Iterator[tuple[Cell, ...]]:
    figures = np.array([found.observed, found.expected, found.threshold]).T.tolist()
    states = np.where(np.isnan(found.chance), "", np.where(found.alert, "true", "false")).tolist()
    for day, values, state in zip(found.dates.tolist(), figures, states, strict=True):
        if (first or day) <= day <= (last or day):
            yield (
                found.series.region,
                day,
                *(printed(value) if value == value else None for value in values),
                state,
            )
