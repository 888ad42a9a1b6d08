"""The wave's events for cases and deaths, drawn and in tables."""

from functools import partial

import numpy as np

from core.analysis.compare import fit_each
from core.analysis.timeline import STAGES, Moment, Timeline, timeline
from core.data.events import lockdowns_in
from core.data.period import DAY
from core.errors import UserError
from core.fitting.outcome import outcome_of
from core.fitting.problem import Problem, pose
from core.models.growth_decay import GrowthDecay
from core.progress import Progress, portion, silent
from core.project import Project
from core.sections.common import event_rules
from core.sections.fit.compare import in_region
from core.sections.spec import Block, Cell, Chart, Layer, Points, Section, Table, Text, period_cell
from core.text import words
from core.text.i18n import tr


def timeline_section(project: Project, progress: Progress = silent) -> Section:
    held = {
        name: one for name, one in project.related.items() if name in ("cases", "deaths") and not one.level
    }
    if project.series.counts_cases:
        held["cases"] = project.series
    held = dict(sorted(held.items())) or {project.measure: project.series}
    measures = list(held)
    own = project.settings.model == GrowthDecay.name
    settings = (
        project.settings.but(runs=1) if own else project.settings.with_model(GrowthDecay.name).but(runs=1)
    )

    def posed(measure: str) -> Problem:
        chosen = settings
        if (
            held[measure] is not project.series
        ):  # parameters and delays that were set for one measure do not suit the other
            options = tuple(pair for pair in settings.options if not pair[0].startswith("delay"))
            chosen = settings.but(parameters=(), options=options)
        if measure != measures[0] and not settings.start and (first := posed(measures[0]).seen).baseline:
            chosen = chosen.but(start=first.start)  # the same wave
        return pose(
            project.dataset,
            project.region,
            held[measure].measure,
            chosen,
            project.disease,
            lockdowns_in(project.events, project.region),
        )

    fits, refusals = fit_each(measures, posed, portion(progress, 0, 0.5))
    if not fits:
        raise UserError(refusals[measures[0]])
    lines = {measure: timeline(fit) for measure, fit in fits.items()}
    blocks: list[Block] = [Text(" ".join(_summary(lines)), "lead"), _chart(project, lines)]
    if any("Peak" not in line.data for line in lines.values()):
        caution = tr(
            "Where the reports have not peaked yet, the model's later dates are little more than guesses."
        )
        blocks.insert(1, Text(caution, "warning"))
    blocks += [_stage_table(measure, line) for measure, line in lines.items()]
    if {"cases", "deaths"} <= lines.keys():
        blocks.append(_lag_table(lines["cases"], lines["deaths"]))
    blocks += _across_regions(project, next(iter(lines.values())), portion(progress, 0.5, 1))
    blocks += [Text(reason, "warning") for reason in refusals.values()]
    note = tr(
        "The model is decaying growth, fitted to each measure. Its dates after the last report are forecasts."
    )
    if not project.series.population:
        note = words.sentences(
            note,
            tr("Give the population to place the outbreak, at 1 case per 100,000 or 1 death per million."),
        )
    return Section(tr("Timeline of the wave"), (*blocks, Text(note, "note")))


def _summary(lines: dict[str, Timeline]) -> list[str]:
    measure, line = next(iter(lines.items()))
    rate, name = line.fit.estimate.values["growth_rate"], line.fit.seen.noun
    days = np.log(2) / rate
    said = [tr("In the model, infections at first doubled every {days:.1f} days.", days=days), *_r0(line)]
    if line.free_days is not None:
        said.append(
            tr(
                "The disease circulated freely for {span} before the trend first changed.",
                span=DAY.span(line.free_days),
            )
        )
    peak = line.data.get("Peak")
    said.append(
        tr("Reported {measure} peaked {when}.", measure=name, when=line.fit.seen.period.during(peak.day))
        if peak
        else tr("Reported {measure} have not peaked yet.", measure=name)
    )
    dying = lines["deaths"].data.get("Peak") if measure == "cases" and "deaths" in lines else None
    if peak and dying and dying.per_day < peak.per_day:
        lag, share = (dying.day - peak.day).days, 100 * dying.per_day / peak.per_day
        said.append(
            tr(
                "Deaths peaked {span} later, at {share:.1f} for every 100 cases at their peak.",
                span=DAY.span(lag),
                share=share,
            )
            if lag >= 0
            else tr(
                "Deaths peaked {span} earlier, at {share:.1f} for every 100 cases at their peak.",
                span=DAY.span(-lag),
                share=share,
            )
        )
    return said


def _r0(line: Timeline) -> list[str]:
    figures = outcome_of(line.fit).figures
    if "r0_low" not in figures:
        return []
    low, high = (words.formatted(figures[name][1].value or 0, ".2f") for name in ("r0_low", "r0_high"))
    disease = line.fit.seen.disease.label
    return [
        tr("For {disease} that means an R0 of {low}.", disease=disease, low=low)
        if low == high
        else tr("For {disease} that means an R0 of {low} to {high}.", disease=disease, low=low, high=high)
    ]


def _across_regions(project: Project, own: Timeline, progress: Progress) -> list[Block]:
    """The stages of the regions that were chosen for comparison, with rates per 100,000."""
    seen, others = own.fit.seen, [name for name in project.comparison.regions if name != project.region]
    if not others:
        return []
    fits, refusals = fit_each(others, partial(in_region, project, own.fit.problem), progress)
    period, rows = seen.period, list[tuple[Cell, ...]]()
    for line in (own, *map(timeline, fits.values())):
        people = line.fit.seen.population
        for stage in STAGES:
            if moment := line.either(stage):
                rates = (moment.per_day * period.days, moment.total)
                scaled = (float(f"{1e5 * rate / people:.3g}") if people else None for rate in rates)
                rows.append(
                    (words.region_name(line.fit.seen.region), stage, period_cell(period, moment.day), *scaled)
                )
    columns = (
        tr("Region"),
        tr("Stage"),
        tr("In the model"),
        tr("New per {unit} per 100,000", unit=period.noun),
        tr("Total per 100,000"),
    )
    table = Table(
        tr("Stages for {measure} across regions", measure=seen.noun),
        columns,
        tuple(rows),
    )
    return [
        table,
        *(
            Text(
                words.sentences(tr("{region} is left out.", region=words.region_name(region)), why), "warning"
            )
            for region, why in refusals.items()
        ),
    ]


def _chart(project: Project, lines: dict[str, Timeline]) -> Chart:
    layers: list[Layer] = []
    for colour, line in enumerate(lines.values()):
        name = line.fit.seen.noun
        for label, moments, hollow in (
            (tr("{measure}, reported", measure=name), line.data, False),
            (tr("{measure}, model", measure=name), line.model, True),
        ):
            x = np.array([moment.day for moment in moments.values()], dtype="datetime64[D]")
            y = np.array([len(STAGES) - 1 - STAGES.index(stage) for stage in moments]) + 0.15 * (
                len(lines) - 1
            ) * (1 - 2 * colour)
            layers.append(Points(x, y, words.capital(label), colour, hollow, size=13 if hollow else 8))
    return Chart(
        tr("When each stage was reached"),
        "",
        (*layers, *event_rules(project)),
        y_names=STAGES[::-1],
        period=project.series.period,
    )


def _stage_table(measure: str, line: Timeline) -> Table:
    rows: list[tuple[Cell, ...]] = []
    previous: Moment | None = None
    period = line.fit.seen.period
    for stage in STAGES:
        data, model, now = line.data.get(stage), line.model.get(stage), line.either(stage)
        row: tuple[Cell, ...] = (
            stage,
            *(period_cell(period, one.day) if one else None for one in (data, model)),
        )
        row += (round(now.per_day * period.days), round(now.total)) if now else (None, None)
        gap = (now.day - previous.day).days if now and previous and now.day >= previous.day else None
        ratio = (
            float(f"{now.per_day / previous.per_day:.3g}")
            if now and previous and previous.per_day > 0.5
            else None
        )
        rows.append((*row, gap, ratio))
        previous = now or previous
    columns = (
        tr("Stage"),
        tr("In the data"),
        tr("In the model"),
        tr("New per {unit}", unit=period.noun),
        tr("Total"),
        tr("Days since last"),
        tr("Times last rate"),
    )
    return Table(tr("Stages for {measure}", measure=line.fit.seen.noun), columns, tuple(rows))


def _lag_table(cases: Timeline, deaths: Timeline) -> Table:
    rows = []
    for stage in STAGES:
        row: list[Cell] = [stage]
        pairs = [
            (cases.data.get(stage), deaths.data.get(stage)),
            (cases.model.get(stage), deaths.model.get(stage)),
        ]
        row += [(dead.day - ill.day).days if ill and dead else None for ill, dead in pairs]
        row += [
            round(100 * dead.total / ill.total, 1)
            if ill and dead and max(dead.total, 1) <= ill.total
            else None
            for ill, dead in pairs
        ]
        if stage != "Measures":
            rows.append(tuple(row))
    columns = (
        tr("Stage"),
        tr("Lag in days, data"),
        tr("Lag in days, model"),
        tr("Fatality %, data"),
        tr("Fatality %, model"),
    )
    return Table(tr("Deaths against cases"), columns, tuple(rows))
