"""Everything about the current fit that a modeller may want to open."""

import numpy as np

from core.analysis.assessment import assess
from core.analysis.spikes import Spike, find_spikes
from core.data.events import events_in
from core.data.period import Period
from core.progress import Progress, portion, silent
from core.project import Project
from core.sections.common import event_rules, new_label, per_period
from core.sections.fit.curve import days_drawn, values
from core.sections.fit.model_views import model_blocks
from core.sections.fit.summary import (
    answer_blocks,
    method_blocks,
    parameter_table,
    results_tables,
    runs_blocks,
    share_blocks,
)
from core.sections.spec import (
    GREY,
    Block,
    Cell,
    Chart,
    Layer,
    Line,
    Points,
    Section,
    Table,
    Text,
    period_cell,
)
from core.text.i18n import later, tr

_SPIKES = {
    "day": later("Days far above the curve"),
    "week": later("Weeks far above the curve"),
    "month": later("Months far above the curve"),
}
_NO_SPIKE = {
    "day": later("No day stands far above the curve and its neighbours."),
    "week": later("No week stands far above the curve and its neighbours."),
    "month": later("No month stands far above the curve and its neighbours."),
}


def details_section(project: Project, progress: Progress = silent, with_answer: bool = False) -> Section:
    fit = project.fit(progress)
    blocks = (
        *(answer_blocks(assess(fit, progress)) if with_answer else ()),
        *model_blocks(project, fit, portion(progress, 0.9, 1)),
        *results_tables(fit),
        *share_blocks(project, fit),
        parameter_table(fit),
        *runs_blocks(fit),
        *method_blocks(fit),
    )
    return Section(tr("The model in detail"), blocks)


def spikes_section(project: Project, progress: Progress = silent) -> Section:
    fit = project.fit(progress)
    seen, spikes = fit.seen, find_spikes(fit, events_in(project.events, project.region))
    series, unit = (
        project.dataset.get(seen.region, seen.measure).between(seen.start, seen.end),
        seen.period.unit,
    )
    dates, rate = per_period(series)
    reported = series.dates[1:] if unit == "day" and len(dates) == len(series) - 1 else dates
    marked: list[Points] = []
    for label, colour, true_excess in (
        (tr("True excess"), 1, True),
        (tr("Explained by reporting"), 2, False),
    ):
        at = np.isin(reported, [np.datetime64(s.day) for s in spikes if (s.kind == "excess") == true_excess])
        marked.append(
            Points(dates[at], rate[at], label if at.any() else "", colour, symbol="diamond", size=10)
        )
    curve = Line(seen.dates_of(days_drawn(fit)), values(fit, "new", seen.measure)[0], tr("Model"))
    layers: tuple[Layer, ...] = (
        curve,
        Points(dates, rate, tr("Reported"), GREY, size=4),
        *marked,
        *event_rules(project),
    )
    blocks: list[Block] = [
        Text(
            tr(
                "A spike is a lead to follow up, not a cause. Its possible exposure date is only the usual "
                "delay counted backwards, and reporting explains many spikes."
            )
            if spikes
            else _NO_SPIKE[unit]
        ),
        Chart(
            _SPIKES[unit],
            new_label(seen.noun, seen.period),
            layers,
            x_range=(seen.start, seen.date_of(seen.span + 2 * seen.period.days)),
            period=seen.period,
        ),
    ]
    if spikes and not seen.disease.known:
        blocks.append(Text(tr("Choose the disease to see when those people may have been exposed."), "note"))
    if spikes:
        columns = (
            tr("Date"),
            tr("Reported"),
            tr("Expected"),
            tr("Reading"),
            tr("Possible exposure"),
            tr("Events near it"),
        )
        blocks.append(Table(tr("Spikes"), columns, tuple(_spike_row(spike, seen.period) for spike in spikes)))
    return Section(tr("Spikes"), tuple(blocks))


def _spike_row(spike: Spike, period: Period) -> tuple[Cell, ...]:
    partly = spike.kind == "catch-up" and spike.explained < 0.8
    reading = {
        "excess": tr("A true excess"),
        "catch-up": tr("Partly a catch-up after low reports")
        if partly
        else tr("A catch-up after low reports"),
        "weekday": tr("This weekday is always high"),
        "backlog": tr("Probably a backlog or a new definition"),
    }[spike.kind]
    lead = spike.kind == "excess" or partly
    near = "; ".join(event.label for event in spike.events) if lead else ""
    return (
        period_cell(period, spike.day),
        round(spike.count),
        round(spike.expected),
        reading,
        spike.exposure if lead else None,
        near,
    )
