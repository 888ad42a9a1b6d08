"""epipeak season: when the season starts and peaks, its total, and the chances of a low, usual or high one."""

from typing import Annotated

import typer

from core.cli.inputs import Inputs, reads_data
from core.cli.options import AsReported, Json, Measure, OneIndicator, Region, iso_date
from core.cli.output import print_sections
from core.cli.situation.alerts import LeaveOut, left_out_years
from core.sections.situation.forecast.season import season_section


@reads_data
def season(
    inputs: Inputs,
    region: Region = None,
    measure: Measure = None,
    as_of: Annotated[str | None, typer.Option(metavar="DATE", help="Use no later data.")] = None,
    leave_out: LeaveOut = None,
    as_reported: AsReported = False,
    no_second_indicator: OneIndicator = False,
    as_json: Json = False,
) -> None:
    """The outlook for this season and the next, with its track record. It needs three years of history."""
    project = inputs.start(region)
    forecast = project.forecast.but(
        as_of=iso_date(as_of, "--as-of") or project.forecast.as_of,
        second_indicator=inputs.second_indicator(no_second_indicator),
    )
    project = project.but(
        forecast=forecast,
        alerts=project.alerts.but(left_out=left_out_years(leave_out) or project.alerts.left_out),
        late=inputs.late(as_reported),
    )
    print_sections([season_section(project)], as_json)
