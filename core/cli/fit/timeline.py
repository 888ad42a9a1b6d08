"""`epipeak timeline`."""

from typing import Annotated

import typer

from core.analysis.settings import Comparison
from core.cli.fitting import FitFlags, takes_fit_flags
from core.cli.inputs import reads_data
from core.cli.options import Json, Measure
from core.cli.output import print_sections
from core.data.dataset import Dataset
from core.models.growth_decay import GrowthDecay
from core.project import start_project
from core.sections.fit.timeline import timeline_section


@reads_data
@takes_fit_flags
def timeline(
    dataset: Dataset,
    fitting: FitFlags,
    region: Annotated[
        list[str] | None, typer.Option(help="A region. Give several to see their stages together.")
    ] = None,
    measure: Measure = None,
    as_json: Json = False,
) -> None:
    """The events of a wave for cases and deaths, with their lags and the fatality ratio."""
    first, *others = [dataset.find_region(name) for name in region or ()] or [dataset.find_region(None)]
    project = start_project(dataset, first, measure, comparison=Comparison(regions=tuple(others)))
    project = project.using(GrowthDecay.name)
    print_sections([timeline_section(fitting.apply(project))], as_json)
