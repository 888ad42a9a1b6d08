"""`epipeak timeline`."""

from typing import Annotated

import typer

from core.analysis.settings import Comparison
from core.cli.fitting import FitFlags, takes_fit_flags
from core.cli.inputs import Inputs, reads_data
from core.cli.options import Json, Measure
from core.cli.output import print_sections
from core.models.growth_decay import GrowthDecay
from core.sections.fit.timeline import timeline_section


@reads_data
@takes_fit_flags
def timeline(
    inputs: Inputs,
    fitting: FitFlags,
    region: Annotated[
        list[str] | None, typer.Option(help="A region. Give several to see their stages together.")
    ] = None,
    measure: Measure = None,
    as_json: Json = False,
) -> None:
    """The events of a wave for cases and deaths, with their lags and the fatality ratio."""
    project, others = inputs.start(region[0] if region else None), (region or [])[1:]
    project = project.but(comparison=Comparison(regions=tuple(map(project.dataset.find_region, others))))
    project = project.using(GrowthDecay.name)
    print_sections([timeline_section(fitting.apply(project))], as_json)
