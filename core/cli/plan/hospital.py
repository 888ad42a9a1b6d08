"""`epipeak hospital`."""

from core.cli import options, output
from core.cli.fitting import FitFlags, takes_fit_flags
from core.cli.inputs import Inputs, reads_data
from core.cli.planning import PlanningFlags, takes_planning_flags
from core.sections.plan.hospital.section import hospital_section


@reads_data
@takes_fit_flags
@takes_planning_flags
def hospital(
    inputs: Inputs,
    fitting: FitFlags,
    planning: PlanningFlags,
    region: options.Region = None,
    measure: options.Measure = None,
    as_json: options.Json = False,
) -> None:
    """Demand for beds, intensive care and ventilators, and the chance of passing each capacity."""
    project = planning.apply(fitting.apply(planning.start(inputs, region)))
    output.print_sections([hospital_section(project)], as_json)
