"""epipeak season: when the season starts and peaks, its total, and the chances of a low, usual or high one."""

from typing import Annotated

import typer

from core.cli.inputs import Inputs, reads_data
from core.cli.options import AsReported, Json, Measure, OneIndicator, Region
from core.cli.output import print_sections
from core.cli.situation.alerts import LeaveOut
from core.cli.situation.seasons import seasonal_project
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
    project = seasonal_project(inputs, region, as_of, leave_out, as_reported)
    forecast = project.forecast.but(second_indicator=inputs.second_indicator(no_second_indicator))
    print_sections([season_section(project.but(forecast=forecast))], as_json)
