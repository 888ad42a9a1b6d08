"""The scenarios' figures, their differences from no action and their ranges."""

from collections.abc import Sequence

from core.analysis.scenarios.engines import Engine
from core.analysis.scenarios.results import (
    SOON,
    Result,
)
from core.analysis.scenarios.settings import Scenario, name_of
from core.data.period import DAY
from core.fitting.figures import Quantity
from core.sections.fit.answer import amount, digits_for
from core.sections.spec import Cell, Table, period_cell
from core.text import words
from core.text.i18n import tr


def peak_unit(engine: Engine) -> str:
    ill = "active" in engine.no_action.curves
    return (
        tr("ill at once")
        if ill
        else tr(
            "{measure} a {unit}",
            measure=engine.seen.noun,
            unit=engine.seen.period.noun,
        )
    )


def difference_text(more: float, what: str) -> str:
    number = words.about(abs(more))
    return (
        tr("about {number} more {what}", number=number, what=what)
        if more > 0
        else tr("about {number} fewer {what}", number=number, what=what)
    )


def figure_names(engine: Engine) -> dict[str, str]:
    """What each figure counts."""
    what, curves = engine.seen.noun, engine.no_action.curves
    totals = {
        m: tr("Total {measure}", measure=engine.seen.noun_of(m))
        for m in (engine.seen.measure, "deaths")
        if m in curves
    }
    return {
        "peak": tr("Peak, {unit}", unit=peak_unit(engine)),
        "day": tr("Peak date"),
        **totals,
        "soon": words.capital(tr("{measure}, next {weeks} weeks", measure=what, weeks=SOON // 7)),
    }


def three_digits(value: float, exact: bool = False) -> int:
    """Three digits, so that scenarios can be told apart. Typed parameters leave nothing to round away."""
    return round(value) if exact or abs(value) < 1000 else int(float(f"{value:.3g}"))


def _cell(engine: Engine, name: str, quantity: Quantity, exact: bool) -> Cell:
    if name == "day":
        known = quantity.value is not None and not quantity.open
        return (
            period_cell(engine.seen.period, engine.seen.date_of(quantity.value or 0))
            if known
            else tr("not known")
        )
    return (
        amount(quantity)[0]
        if quantity.open or quantity.value is None
        else three_digits(quantity.value, exact)
    )


def is_exact(engine: Engine) -> bool:
    return not engine.draws and not engine.fit.problem.space.free


def outcome_table(engine: Engine, results: Sequence[Result]) -> Table:
    names = figure_names(engine)
    rows = tuple(
        (name_of(one.scenario), *(_cell(engine, name, one.figures[name], is_exact(engine)) for name in names))
        for one in results
    )
    return Table(tr("Each scenario"), (tr("Scenario"), *names.values()), rows)


def difference_table(engine: Engine, results: Sequence[Result]) -> Table:
    def change(name: str, fewer: Quantity) -> Cell:
        if fewer.open or fewer.value is None:
            return (
                tr("at least {low} fewer", low=words.about(fewer.low))
                if name != "day" and fewer.low and fewer.low >= 1
                else tr("not known")
            )
        if name != "day":
            return -three_digits(fewer.value, is_exact(engine))
        if not (days := round(abs(fewer.value))):
            return tr("the same")
        return (
            tr("{span} earlier", span=DAY.span(days))
            if fewer.value > 0
            else tr("{span} later", span=DAY.span(days))
        )

    names = figure_names(engine)
    rows = tuple((one.scenario.name, *(change(name, one.fewer[name]) for name in names)) for one in results)
    return Table(tr("Difference from no action"), (tr("Scenario"), *names.values()), rows)


def range_table(engine: Engine, results: Sequence[Result]) -> Table:
    def ends(name: str, quantity: Quantity) -> Cell:
        if quantity.open:
            return tr("not known") if name == "day" else tr("no upper limit")
        if quantity.low is None or quantity.high is None:
            return None
        if name != "day":
            return words.between(
                *(words.about(end, digits_for(quantity)) for end in (quantity.low, quantity.high))
            )
        return engine.seen.period.between(
            engine.seen.date_of(quantity.low), engine.seen.date_of(quantity.high)
        )

    names = figure_names(engine)
    rows = tuple(
        (name_of(one.scenario), *(ends(name, one.figures[name]) for name in names)) for one in results
    )
    rows += tuple(
        (
            tr("Avoided by {scenario}", scenario=one.scenario.name),
            *(None if n == "day" else ends(n, one.fewer[n]) for n in names),
        )
        for one in results[1:]
    )
    return Table(tr("95% ranges, if each cut is exactly as typed"), (tr("Scenario"), *names.values()), rows)


def measure_table(scenarios: Sequence[Scenario]) -> Table:
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (one.name, m.start, words.typed_percent(m.cut), m.ramp_days, m.end or tr("no end"))
        for one in scenarios
        for m in one.measures
    )
    return Table(
        tr("The measures"),
        (tr("Scenario"), tr("Start"), tr("Cut in transmission"), tr("Days to take effect"), tr("End")),
        rows,
    )
