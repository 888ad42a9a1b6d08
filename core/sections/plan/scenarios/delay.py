"""The cost of delay: the same measures, begun up to three weeks later."""

from datetime import timedelta

import numpy as np

from core.analysis.scenarios.engines import Engine
from core.analysis.scenarios.population import RealPopulation
from core.analysis.scenarios.results import (
    DELAYS,
    SOON,
    Samples,
    cost_of_delay,
    no_action,
    postponed,
    result_of,
)
from core.analysis.scenarios.settings import Scenario
from core.fitting.figures import Quantity
from core.sections.plan.scenarios.notes import in_force
from core.sections.plan.scenarios.tables import (
    difference_text,
    figure_names,
    is_exact,
    peak_unit,
    three_digits,
)
from core.sections.spec import Block, Cell, Chart, Line, Table, Text
from core.text import words
from core.text.i18n import tr

_FELT = 0.005  # a smaller share of a figure is not worth a sentence


def delay_blocks(engine: Engine, scenario: Scenario) -> list[Block]:
    if not scenario.measures:
        return []
    if isinstance(engine, RealPopulation) and in_force(engine, scenario):
        return [
            Text(
                tr("“{scenario}” is already in force, so it has no cost of delay.", scenario=scenario.name),
                "note",
            )
        ]
    found, main = cost_of_delay(engine, scenario), engine.seen.measure
    ends = (
        [result_of(engine, one).figures for one in (scenario, postponed(scenario, int(DELAYS[-1])))]
        if no_action(engine).figures[main].open or no_action(engine).figures.get("deaths", Quantity(0)).open
        else []
    )
    names = {
        name: label
        for name, label in figure_names(engine).items()
        if name != "day"
        and np.isfinite(found[name]).all()
        and not any(figures[name].open for figures in ends)
    }
    if not names:
        return [Text(tr("The cost of delay cannot be told: the data sets no upper limit."), "note")]
    key = main if main in names else "soon" if "soon" in names else next(iter(names))
    extra = {name: found[name] - found[name][0] for name in names if name in (key, "deaths")}
    first, exact = min(m.start for m in scenario.measures), is_exact(engine)
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            days,
            first + timedelta(days),
            *(three_digits(found[name][days], exact) for name in names),
            *(three_digits(more[days], exact) for more in extra.values()),
        )
        for days in map(int, DELAYS)
    )
    nouns = {name: engine.seen.noun_of(main if name == "soon" else name) for name in extra}
    lines = tuple(
        Line(DELAYS, more, tr("Extra {measure}", measure=nouns[name]), index)
        for index, (name, more) in enumerate(extra.items())
    )
    return [
        Text(_a_week_later(engine, scenario, {name: found[name] for name in names}, key)),
        Chart(
            tr("The cost of delaying “{scenario}”", scenario=scenario.name),
            tr("Extra people"),
            lines,
            tr("Days of delay"),
            x_dates=False,
        ),
        Table(
            tr("The cost of delay"),
            (
                tr("Days later"),
                tr("Start"),
                *names.values(),
                *(tr("Extra {measure}", measure=noun) for noun in nouns.values()),
            ),
            rows,
        ),
    ]


def _a_week_later(engine: Engine, scenario: Scenario, found: Samples, key: str) -> str:
    """`key` names the count of cases that is known: the total, or that of the next weeks."""
    what = engine.seen.noun
    nouns = {
        key: tr("{what} in the next {soon} weeks alone", what=what, soon=SOON // 7) if key == "soon" else what
    }
    nouns |= {"deaths": engine.seen.noun_of("deaths")} | {
        "peak": tr("{unit} at the peak", unit=peak_unit(engine))
    }
    more = {name: float(found[name][7] - found[name][0]) for name in nouns if name in found}
    felt = {name: n for name, n in more.items() if abs(n) >= max(_FELT * found[name][0], 1)}
    if not felt:
        return tr(
            "Starting “{scenario}” a week later changes little, on the best fit.", scenario=scenario.name
        )
    changes = [difference_text(more, nouns[name]) for name, more in felt.items()]
    text = tr(
        "Starting “{scenario}” a week later means {names}, on the best fit.",
        scenario=scenario.name,
        names=words.listed(changes),
    )
    if any(m.end for m in scenario.measures) and min(felt.values()) < 0:
        return words.sentences(
            text,
            tr(
                "That is no reason to wait. The measures then also end a week later, and the wave that "
                "returns after them meets more immunity. Try a later end, or none."
            ),
        )
    if key not in felt:
        return words.sentences(
            text,
            tr(
                "The {what} hardly change, since this run reaches about the same people either way.",
                what=what,
            ),
        )
    return text
