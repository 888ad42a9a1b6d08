"""`epipeak report`."""

import contextlib
import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from core.cli.disease_flags import or_default
from core.cli.fit.compare import Against, Align, Nth, Per100k, comparing
from core.cli.fitting import FitFlags, takes_fit_flags
from core.cli.inputs import Inputs, reads_data
from core.cli.options import Measure, OneIndicator, iso_date
from core.cli.output import warn
from core.cli.planning import PlanningFlags, takes_planning_flags
from core.data.boundaries import Colouring, read_boundaries
from core.data.names import fold
from core.errors import UserError
from core.project import Project, start_project
from core.project.file import ENDING, is_project, save_project
from core.project.report_settings import SECTIONS
from core.report.formats import check_name, save_report
from core.sections.overview.maps import unmatched_text, without_outline_text
from core.sections.situation.since import remembering
from core.text import words
from core.text.i18n import shown
from core.text.languages import language_codes, nearest_language


def _option(text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, metavar=metavar, help=text)


Outputs = Annotated[
    list[Path],
    _option(
        "NAME.pdf, .docx, .html or .xlsx. Repeat it for several formats.", "--output", "-o", metavar="NAME"
    ),
]
Regions = Annotated[list[str] | None, _option("A region. Give several for one report on them all.")]
Sections = Annotated[
    list[str] | None, _option(f"{', '.join(SECTIONS)}, all or none. Left out, the forecast.", metavar="NAME")
]
_VIEWS = ("new", "cumulative", "acceleration", "log-log")
_NEED_A_DISEASE = {"scenarios", "hospital", "timeline", "comparison", "rt"}
AsOf = Annotated[str | None, _option("The bulletin's date. Left out, that of --to.", metavar="DATE")]


@reads_data
@takes_planning_flags
@takes_fit_flags
def report(
    inputs: Inputs,
    fitting: FitFlags,
    planning: PlanningFlags,
    output: Outputs,
    region: Regions = None,
    all_regions: Annotated[bool, _option("Cover every region in the data.", "--all-regions")] = False,
    measure: Measure = None,
    section: Sections = None,
    title: Annotated[str | None, _option("The report's title.")] = None,
    organisation: Annotated[str | None, _option("Who issues the report.")] = None,
    logo: Annotated[Path | None, _option("A PNG or JPEG picture.", metavar="FILE")] = None,
    commentary: Annotated[str | None, _option("Your own words, as plain text.")] = None,
    paper: Annotated[str | None, _option("The size of the page.", metavar="A4|Letter")] = None,
    language: Annotated[
        str | None, _option("The report's language: en, es, fr, pt, or one that you added.", metavar="CODE")
    ] = None,
    as_of: AsOf = None,
    no_second_indicator: OneIndicator = False,
    compare_with: Annotated[
        list[str] | None, _option("A region for the comparison.", metavar="REGION")
    ] = None,
    align: Align = None,
    nth: Nth = None,
    per_100k: Per100k = False,
    against: Against = None,
    view: Annotated[str | None, _option("What the comparison draws.", metavar="|".join(_VIEWS))] = None,
    map_file: Annotated[
        Path | None,
        _option("Your districts: GeoJSON, TopoJSON or a zipped shapefile.", "--map", metavar="FILE"),
    ] = None,
    colour: Annotated[
        str | None, _option("What colours the map.", "--map-colour", metavar="rate|trend|alert")
    ] = None,
    place: Annotated[
        list[str] | None, _option("Match a district by hand.", "--map-match", metavar="DISTRICT=REGION")
    ] = None,
    reload: Annotated[bool, _option("Read a project's own sources again first.", "--reload")] = False,
    save: Annotated[Path | None, _option("Also save the work as a project.", metavar=f"NAME{ENDING}")] = None,
) -> None:
    """Write a report from counts, from a project, or from a project followed by fresh counts."""
    from core.report.compose import compose, has_own_model

    _check_targets(inputs, output, save)
    code = _language(language) if language else language
    project = _project(inputs, planning, all_regions, reload)
    project = planning.apply(_flagged(project.showing(project.region, measure), fitting))
    project = comparing(project, compare_with or [], align, nth, per_100k, against)
    if view:
        if view not in _VIEWS:
            raise UserError(f"--view must be {words.listed(_VIEWS, 'or')}, not '{view}'.")
        drawn = {"cumulative": view == "cumulative", "view": view if view in _VIEWS[2:] else ""}
        project = project.but(comparison=project.comparison.but(**drawn))
    if as_of or fitting.given["to"]:  # with no date of its own, the forecast follows the window
        project = project.but(forecast=project.forecast.but(as_of=iso_date(as_of, "--as-of")))
    if no_second_indicator:
        project = project.but(forecast=project.forecast.but(second_indicator=False))
    implied = {
        "comparison": compare_with or against or view,
        "scenarios": planning.given["scenario"],
        "hospital": any(
            planning.given[flag] for flag in ("beds", "icu_beds", "ventilators", "care", "demand_from")
        ),
    }
    typed = {"title": title, "organisation": organisation, "commentary": commentary, "language": code}
    project = _dressed(project, section, [key for key, given in implied.items() if given], paper, logo, typed)
    if set(project.report.sections) & _NEED_A_DISEASE or project.hospital.capacities:
        project = project.but(disease=or_default(project.disease))
    project = _mapped(project, map_file, colour, place or [])
    if has_own_model(project):
        with contextlib.suppress(UserError):  # the report says why there is no fit
            project = project.fitted()
    document = compose(project)
    for gap in document.gaps:
        warn(shown(gap))
    for path in output:
        save_report(document, path)
        print(path)
    if save:
        issued = remembering(project.report.issued, document.issued)
        save_project(project.but(report=project.report.but(issued=issued)), save)
        print(save)


def _language(name: str) -> str:
    code = nearest_language([name])
    if code == "en" and not re.match("en($|[-_])", name.lower()):
        raise UserError(f"--language must be {words.listed(language_codes(), 'or')}, not '{name}'.")
    return code


def _mapped(project: Project, path: Path | None, colour: str | None, matches: list[str]) -> Project:
    boundaries = (
        read_boundaries(path, project.dataset.regions, project.dataset.codes) if path else project.boundaries
    )
    if (colour or matches) and not boundaries.districts:
        raise UserError("--map-colour and --map-match need a map. Give one with --map.")
    if colour:
        if colour not in get_args(Colouring):
            raise UserError(f"--map-colour must be rate, trend or alert, not '{colour}'.")
        boundaries = boundaries.but(colouring=colour)
    names = [fold(district.name) for district in boundaries.districts]
    for district, _, region in (text.partition("=") for text in matches):
        if fold(district) not in names:
            raise UserError(f"The map has no district '{district}'. Check its spelling in the map's file.")
        boundaries = boundaries.matching(names.index(fold(district)), project.dataset.find_region(region))
    project = project.but(boundaries=boundaries)
    if unmatched := unmatched_text(project):
        warn(f"{unmatched} Match them with --map-match.")
    if missing := without_outline_text(project):
        warn(missing)
    return project


def _check_targets(inputs: Inputs, outputs: list[Path], save: Path | None) -> None:
    """Before the work, so that a slip costs no wait."""
    if save and not is_project(save):
        raise UserError(f"--save needs a name that ends in {ENDING}, not '{save.name}'.")
    for path in outputs:
        check_name(path)
        if path.exists() and any(read.exists() and path.samefile(read) for read in inputs.paths):
            raise UserError(
                f"The report would replace {path.name}, which holds the data. Choose another name."
            )


def _project(inputs: Inputs, planning: PlanningFlags, everywhere: bool, reload: bool) -> Project:
    names = inputs.regions
    if reload and (len(inputs.paths) > 1 or not is_project(inputs.paths[0])):
        raise UserError("--reload goes with a project alone. Give either --reload or files of counts.")
    inputs = replace(inputs, regions=() if planning.given["group"] else names, reload=reload)
    if saved := inputs.saved:
        project = planning.grouped(saved)
    else:
        data = inputs.read()
        first = None if names or everywhere else data.find_region(None)
        project = planning.grouped(start_project(data, first, choices=inputs.choices))
    project = project.but(edits=(*project.edits, *replace(inputs, regions=names).edits(project.dataset)))
    named = tuple(dict.fromkeys(map(project.dataset.find_region, names)))
    if regions := project.dataset.regions if everywhere else named:
        project = project.but(report=project.report.but(regions=regions if len(regions) > 1 else ()))
    return project.showing(named[0]) if named and (not saved or project.region not in named) else project


def _dressed(
    project: Project, sections: list[str] | None, implied: list[str], paper: str | None, logo: Path | None,
    typed: dict[str, str | None],
) -> Project:  # fmt: skip
    """The project with the report settings that the options ask for."""
    changes: dict[str, Any] = {name: text for name, text in typed.items() if text is not None}
    names = [name.strip().lower() for text in sections or () for name in text.split(",")]
    if unknown := [name for name in names if name not in (*SECTIONS, "all", "none")]:
        raise UserError(f"There is no section '{unknown[0]}'. Choose {', '.join(SECTIONS)}, all or none.")
    wanted = names or [*project.report.sections, *implied]
    changes["sections"] = tuple(key for key in SECTIONS if key in wanted or "all" in wanted)
    if paper:
        if paper.capitalize() not in ("A4", "Letter"):
            raise UserError(f"--paper must be A4 or Letter, not '{paper}'.")
        changes["paper"] = paper.capitalize()
    if logo:
        from core.report.logo import read_logo

        changes["logo"] = read_logo(logo)
    return project.but(report=project.report.but(**changes))


def _flagged(project: Project, fitting: FitFlags) -> Project:
    """A mistake in the options is an error. Data that cannot be fitted is not: the report says why."""
    project = fitting.apply(project, needs_disease=False)
    settings = project.settings
    if settings.start and settings.end and settings.start > settings.end:
        raise UserError(
            f"The window would start on {settings.start}, after its end on {settings.end}. Check --from and --to."
        )
    if any(fitting.given[flag] for flag in ("fix", "free", "bound", "option")):
        _ = project.problem
    if project.report.regions and any(fitting.given[flag] for flag in ("fix", "free", "bound")):
        warn(f"--fix, --free and --bound hold for {project.region} alone, not for the other regions.")
    return project
