"""`epipeak compare`."""

from typing import Annotated

import typer

from core.cli.fitting import FitFlags, takes_fit_flags
from core.cli.inputs import Inputs, reads_data
from core.cli.options import Json, Measure
from core.cli.output import print_sections
from core.errors import UserError
from core.models import model_named
from core.project import Project
from core.sections.fit.compare import ALIGNMENTS, models_section, regions_section
from core.text import words

Align = Annotated[str | None, typer.Option(metavar="|".join(ALIGNMENTS), help="What lines the regions up.")]
Nth = Annotated[int | None, typer.Option(min=1, help="The count that --align nth lines up.")]
Per100k = Annotated[bool, typer.Option("--per-100k", help="Divide by the population.")]
Against = Annotated[list[str] | None, typer.Option(metavar="MODEL", help="A model to set beside the first.")]


def comparing(
    project: Project,
    regions: list[str],
    align: str | None,
    nth: int | None,
    per_100k: bool,
    against: list[str] | None,
) -> Project:
    """The project with the comparison that the options ask for."""
    if align and align not in ALIGNMENTS:
        raise UserError(f"--align must be {words.listed(list(ALIGNMENTS), 'or')}, not '{align}'.")
    changes = {
        "regions": tuple(map(project.dataset.find_region, regions)),
        "models": tuple(model_named(name).name for name in against or ()),
        "align": align,
        "nth": nth,
        "per_100k": per_100k,
    }
    return project.but(comparison=project.comparison.but(**{name: v for name, v in changes.items() if v}))


@reads_data
@takes_fit_flags
def compare(
    inputs: Inputs,
    fitting: FitFlags,
    region: Annotated[list[str] | None, typer.Option(help="A region. Give several to compare them.")] = None,
    measure: Measure = None,
    align: Align = None,
    nth: Nth = None,
    per_100k: Per100k = False,
    against: Against = None,
    as_json: Json = False,
) -> None:
    """Several regions under one model or, given one region, several models."""
    others = (region or [])[1:]
    project = fitting.apply(inputs.start(region[0] if region else None), not others or bool(against))
    project = comparing(project, others, align, nth, per_100k, against)
    sections = [regions_section(project)] if others else []
    print_sections(sections + ([models_section(project)] if against or not others else []), as_json)
