"""epipeak seasons: each season's onset, peak and total, and how the present one compares."""

from typing import Annotated

import typer

from core.cli.inputs import Inputs, reads_data
from core.cli.options import AsReported, Json, Measure, Region, iso_date
from core.cli.output import print_sections
from core.cli.situation.alerts import LeaveOut, left_out_years
from core.project import Project
from core.sections.situation.surveillance.seasons import seasons_section


@reads_data
def seasons(
    inputs: Inputs,
    region: Region = None,
    measure: Measure = None,
    as_of: Annotated[str | None, typer.Option(metavar="DATE", help="Use no later data.")] = None,
    leave_out: LeaveOut = None,
    as_reported: AsReported = False,
    as_json: Json = False,
) -> None:
    """Set this season against the earlier ones, with each one's onset, peak, height and total."""
    print_sections(
        [seasons_section(seasonal_project(inputs, region, as_of, leave_out, as_reported))], as_json
    )


def seasonal_project(
    inputs: Inputs, region: str | None, as_of: str | None, leave_out: LeaveOut, as_reported: bool
) -> Project:
    """The project that the flags of `seasons` and `season` ask for."""
    project = inputs.start(region)
    return project.but(
        forecast=project.forecast.but(as_of=iso_date(as_of, "--as-of") or project.forecast.as_of),
        alerts=project.alerts.but(left_out=left_out_years(leave_out) or project.alerts.left_out),
        late=inputs.late(as_reported),
    )
