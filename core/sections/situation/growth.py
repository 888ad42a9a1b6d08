"""How fast a series grows, for where R cannot be had or means little."""

import numpy as np

from core.analysis.growth import WINDOW, Growth, growth_rates
from core.analysis.nowcast.late import Late
from core.data.series import Floats, Series
from core.project import Project
from core.sections.common import event_rules, place
from core.sections.situation.surveillance.late import late_blocks
from core.sections.spec import (
    GREY,
    Band,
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
from core.text.i18n import tr

_LISTED, _DRAWN = 8, 52


def growth_section(project: Project, late: Late, why: str) -> Section:
    """`why` says why there is no R."""
    series = late.settled
    found = growth_rates(series, late)
    period, x = found.period, found.dates[-_DRAWN:]
    every = period.calendar(x[0], x[-1])

    def percent(rates: Floats) -> Floats:
        shown = np.full(len(every), np.nan)
        shown[np.searchsorted(every, x)] = 100 * np.expm1(rates[-_DRAWN:])
        return shown

    layers: tuple[Layer, ...] = (
        Band(every, percent(found.low), percent(found.high), tr("95% range"), 2, 0.14),
        Line(every, percent(found.rate), tr("Growth"), 2),
        Points(every, percent(found.rate), "", 2, size=4.0),  # a line alone would hide a lone figure
        Rule(0.0, "", GREY, vertical=False),
        *event_rules(project),
    )
    label = tr("Change per {unit} (%)", unit=period.noun)
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            period_cell(series.period, found.dates[at]),
            *(_change(one[at]) for one in (found.rate, found.low, found.high)),
        )
        for at in range(len(found.dates))[: -_LISTED - 1 : -1]
    )
    note = tr(
        "Each figure is the trend over the {span} up to its date. A change in testing also moves it.",
        span=period.span(WINDOW),
    )
    blocks: tuple[Block, ...] = (
        Text(words.labelled(place(project), _summary(found, series)), "lead"),
        *late_blocks(late),
        Chart(tr("Growth in {place}", place=place(project)), label, layers, period=series.period),
        Text(why),
        Table(tr("The latest figures"), (tr("Up to"), label, tr("95% from"), tr("95% to")), rows),
        Text(note, "note"),
    )
    return Section(tr("Growth"), blocks)


def _change(rate: float) -> str:
    return words.formatted(np.expm1(rate), "+.0%")


def _summary(found: Growth, series: Series) -> str:
    rate, low, high = (float(values[-1]) for values in (found.rate, found.low, found.high))
    name, when = series.noun, series.period.name(found.dates[-1])
    text = tr(
        "up to {when}, the trend in {measure} was {rate} a {unit} (95% range {low} to {high}).",
        when=when,
        measure=name,
        rate=_change(rate),
        unit=found.period.noun,
        low=_change(low),
        high=_change(high),
    )
    return (
        words.sentences(text, tr("It is not clear whether that is a rise or a fall."))
        if low <= 0 <= high
        else text
    )
