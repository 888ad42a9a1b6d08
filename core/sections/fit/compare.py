"""Regions side by side, and models side by side."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from core.analysis.compare import fit_each, origin, profile
from core.analysis.settings import Comparison
from core.data.events import lockdowns_in
from core.data.period import DAY
from core.errors import UserError
from core.fitting.intervals import REPLICATES
from core.fitting.outcome import outcome_of
from core.fitting.problem import Problem, pose
from core.fitting.result import Fit
from core.models import model_named
from core.models.base import Parameter
from core.progress import Progress, portion, silent
from core.project import Curve, Project
from core.sections.common import event_rules
from core.sections.fit import answer
from core.sections.fit.curve import axis_label, days_drawn, reported_values, values, x_range
from core.sections.spec import (
    GREY,
    Block,
    Cell,
    Chart,
    Layer,
    Line,
    Points,
    Rule,
    Section,
    Table,
    Text,
    period_cell,
)
from core.text import words
from core.text.i18n import later, tr

ALIGNMENTS = {
    "date": later("date"),
    "peak": later("peak"),
    "lockdown": later("lockdown"),
    "nth": later("reaching a count"),
}


def compare_section(project: Project, progress: Progress = silent) -> Section:
    """Both comparisons, for a report."""
    regions = regions_section(project, portion(progress, 0, 0.5)).blocks if project.comparison.regions else ()
    return Section(tr("Comparison"), (*regions, *models_section(project, portion(progress, 0.5, 1)).blocks))


def in_region(project: Project, own: Problem, region: str) -> Problem:
    """The same model, method and window in another region."""
    if region == own.seen.region:
        return own
    region, settings = (
        project.dataset.find_region(region),
        project.settings.with_model(own.model.name).but(runs=1),
    )
    lockdowns = lockdowns_in(project.events, region)
    return pose(project.dataset, region, own.seen.measure, settings, project.disease, lockdowns)


def _curve(choice: Comparison) -> Curve:
    if choice.view == "acceleration":
        return "acceleration"
    return "cumulative" if choice.cumulative or choice.view == "log-log" else "new"


def _parameter_table(fits: Mapping[str, Fit]) -> Table:
    first = next(iter(fits.values()))
    names = [q for q in first.problem.parameters if not q.fixed]

    def cell(fit: Fit, q: Parameter) -> Cell:
        value = fit.estimate.values.get(q.name)
        if value is None or not fit.estimate.of(q.name).determined:
            return tr("not determined")
        return fit.seen.date_of(value) if q.scale == "date" else float(f"{value:.5g}")

    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (words.region_name(region), fit.seen.start, *(cell(fit, q) for q in names), round(fit.squares[2], 5))
        for region, fit in fits.items()
    )
    return Table(
        tr("Each region's parameters"),
        (tr("Region"), tr("From"), *(words.bracketed(q.label, q.symbol) for q in names), "R²"),
        rows,
    )


def regions_section(project: Project, progress: Progress = silent) -> Section:
    choice, own = project.comparison, project.problem
    regions = list(dict.fromkeys([project.region, *choice.regions]))

    fits, refusals = fit_each(regions, partial(in_region, project, own), progress)
    curve, log_log = _curve(choice), choice.view == "log-log"
    layers: list[Layer] = []
    rows = []
    for colour, (region, fit) in enumerate(fits.items()):
        try:
            layers += _aligned(project, fit, curve, colour)
            rows.append(_row(fit, _factor(project, fit)))
        except UserError as error:
            refusals[region] = str(error)
    label = axis_label(curve, own.seen.noun, own.seen.period)
    label = tr("{label} per 100,000", label=label) if choice.per_100k else label
    by_date = choice.align == "date" and not log_log
    if choice.align == "nth":
        zero, days_from = (
            tr("Reaching {nth:,}", nth=choice.nth),
            tr("Days from reaching {nth:,}", nth=choice.nth),
        )
    elif choice.align == "peak":
        zero, days_from = tr("The peak"), tr("Days from the peak")
    else:
        zero, days_from = tr("The lockdown"), tr("Days from the lockdown")
    if log_log:  # a power law is a straight line
        days_from = tr("Days from the start of each wave")
    else:
        layers += event_rules(project) if by_date else [Rule(0.0, zero)]
    blocks: list[Block] = [
        Text(
            words.sentences(tr("{region} is left out.", region=words.region_name(region)), reason), "warning"
        )
        for region, reason in refusals.items()
    ]
    if len(regions) == 1:
        blocks.insert(0, Text(tr("Add regions to set them beside this one.")))
    if rows:
        top = 4 * max(float(layer.y.max(initial=0)) for layer in layers if isinstance(layer, Points))
        columns = (
            tr("Region"),
            tr("Peak date"),
            tr("Peak per {unit}", unit=own.seen.period.noun),
            tr("Wave length, days"),
            tr("Lockdown"),
            tr("Total then"),
            tr("Acceleration then"),
        )
        blocks += [
            Chart(
                label,
                label,
                tuple(layers),
                tr("Date") if by_date else days_from,
                by_date,
                log_x=log_log,
                log_y=log_log or (project.view.log and curve != "acceleration"),
                y_top=top,
                period=own.seen.period if by_date else DAY,
            ),
            Table(
                tr("Each region's wave, per 100,000") if choice.per_100k else tr("Each region's wave"),
                columns,
                tuple(rows),
            ),
            _parameter_table(fits),
            Text(
                tr(
                    "Curves are the {model} model's best fits, without ranges. A wave lasts while new counts are "
                    "above a tenth of their peak. Acceleration is the change in new counts from one {unit} to "
                    "the next.",
                    model=own.model.label,
                    unit=own.seen.period.noun,
                ),
                "note",
            ),
        ]
    return Section(tr("Regions side by side"), tuple(blocks))


def _factor(project: Project, fit: Fit) -> float:
    if not project.comparison.per_100k:
        return 1.0
    if not fit.seen.population:
        raise UserError(
            tr(
                "Its population is not known. Choose that region and type it under Fit a model, on the "
                "Timeline page."
            )
        )
    return 1e5 / fit.seen.population


def _aligned(project: Project, fit: Fit, curve: Curve, colour: int) -> list[Layer]:
    seen, factor = fit.seen, _factor(project, fit)
    earlier = seen.baseline.get(seen.measure, 0) if curve == "cumulative" else 0
    dates, counts = reported_values(
        project.dataset.get(seen.region, seen.measure).between(seen.start, seen.end), curve
    )
    t = days_drawn(fit)[: int(seen.day_of(x_range(fit, None)[1]))]
    x, reported = seen.dates_of(t), dates
    if project.comparison.align != "date" or project.comparison.view == "log-log":
        zero = -1.0 if project.comparison.view == "log-log" else origin(fit, project.comparison)
        x, reported = t - zero, (dates - np.datetime64(seen.start)).astype(float) - zero  # type: ignore[assignment]
    return [
        Points(reported, (counts - earlier) * factor, colour=colour, size=3.5),
        Line(
            x,
            (values(fit, curve, seen.measure)[0, : len(t)] - earlier) * factor,
            words.region_name(seen.region),
            colour,
        ),
    ]


def _row(fit: Fit, factor: float) -> tuple[Cell, ...]:
    shape = profile(fit)
    peak, count, acceleration = (
        None if value is None else float(f"{value * factor:.5g}") if factor != 1 else round(value)
        for value in (shape.peak, shape.lockdown_count, shape.lockdown_acceleration)
    )
    if shape.peak_day is None:
        return (
            words.region_name(fit.seen.region),
            tr("not in sight"),
            None,
            None,
            shape.lockdown,
            count,
            acceleration,
        )
    return (
        words.region_name(fit.seen.region),
        period_cell(fit.seen.period, fit.seen.date_of(shape.peak_day)),
        peak,
        shape.length,
        shape.lockdown,
        count,
        acceleration,
    )


def models_section(project: Project, progress: Progress = silent) -> Section:
    own = project.problem
    seen = own.seen
    names = list(dict.fromkeys([own.model.name, *project.comparison.models]))

    def posed(name: str) -> Problem:
        return (
            own
            if name == own.model.name
            else own.again(own.settings.with_model(name).but(start=seen.start, runs=1))
        )

    fits, refusals = fit_each(names, posed, progress, REPLICATES)
    curve = _curve(project.comparison)
    dates, counts = reported_values(project.dataset.get(seen.region, seen.measure).between(seen.start), curve)
    inside = dates <= np.datetime64(seen.end)
    layers: list[Layer] = [
        Points(dates[inside], counts[inside], tr("Reported"), size=4),
        Points(
            dates[~inside],
            counts[~inside],
            "" if inside.all() else tr("Not used in the fit"),
            GREY,
            hollow=True,
            size=4,
        ),
    ]
    rows = []
    for colour, fit in enumerate(fits.values()):
        layers.append(
            Line(seen.dates_of(days_drawn(fit)), values(fit, curve, seen.measure)[0], fit.model.label, colour)
        )
        peak = f"{answer.amount(outcome_of(fit).period_peak)[0]} {answer.peak_unit(fit)}"
        rows.append((fit.model.label, answer.peak_when(fit)[0], peak, *answer.total_of(fit, seen.measure)))
    blocks: list[Block] = [
        Text(words.sentences(tr("{region} is left out.", region=model_named(name).label), why), "warning")
        for name, why in refusals.items()
    ]
    if fits:
        label, window = axis_label(curve, seen.noun, seen.period), x_range(next(iter(fits.values())), None)
        top = 5 * float(counts[inside].max(initial=1))
        columns = (
            tr("Model"),
            tr("Peak date"),
            tr("Peak"),
            tr("Total {measure}", measure=seen.noun),
            tr("95% range"),
        )
        blocks += [
            Chart(
                tr("The same data under each model"),
                label,
                (*layers, *event_rules(project)),
                log_y=project.view.log and curve != "acceleration",
                x_range=window,
                y_top=top,
                period=seen.period,
            ),
            Table(tr("Each model's answer"), columns, tuple(rows)),
            Text(
                tr("Where models that all fit the past part ways, the data cannot yet tell which is right."),
                "note",
            ),
        ]
    return Section(tr("Models side by side"), tuple(blocks))
