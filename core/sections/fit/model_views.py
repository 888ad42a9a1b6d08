"""The charts and tables that belong to one model's paper."""

import numpy as np

from core.data.period import DAY
from core.fitting.outcome import outcome_of
from core.fitting.result import Fit
from core.models.growth_decay import GrowthDecay
from core.models.lag_map import LagMap
from core.models.seit import COMPARTMENTS, Seit
from core.models.tangent import Tangent
from core.progress import Progress, silent
from core.project import Project
from core.sections.common import event_rules
from core.sections.fit import answer
from core.sections.fit.curve import x_range
from core.sections.fit.decay_views import decay_blocks
from core.sections.spec import (
    GREY,
    INK,
    Block,
    Cell,
    Chart,
    Layer,
    Line,
    Points,
    Rule,
    Table,
    Text,
    period_cell,
)
from core.text import words
from core.text.i18n import tr

_TAUS = (3, 5, 8, 11)


def model_blocks(project: Project, fit: Fit, progress: Progress = silent) -> list[Block]:
    model = fit.model
    if isinstance(model, LagMap):
        return _lag_map(fit, model)
    if isinstance(model, Tangent):
        return _tangent(fit, model)
    if isinstance(model, Seit):
        return _seit(project, fit, model)
    return decay_blocks(project, fit, model, progress) if isinstance(model, GrowthDecay) else []


def _lag_map(fit: Fit, model: LagMap) -> list[Block]:
    p, (before, _) = fit.estimate.values, model.all_pairs
    ends = np.array([before.min(), before.max()])
    x = np.geomspace(ends[0], ends[1], 50)
    layers: list[Layer] = [
        Points(
            *pair,
            f"{words.region_name(region)}, {fit.problem.dataset.get(region, measure).noun}",
            index + 1,
            size=4.5,
            hollow=index > 6,
        )
        for index, ((region, measure), pair) in enumerate(model.pairs.items())
    ]
    layers += [
        Line(ends, ends, tr("No growth"), GREY, dashed=True, width=1),
        Line(x, p["scale"] * x ** p["exponent"], tr("Map")),
    ]
    plateau = outcome_of(fit).figures["plateau"][1]
    value, detail = answer.amount(plateau)
    text = tr("The map levels off at {value}.", value=words.bracketed(value, detail))
    if plateau.value is None:
        text = tr("The exponent is 1 or more, or too near it, so the map never levels off.")
    return [
        Text(words.sentences(text, tr("It rests on {count} pairs.", count=len(before)))),
        Chart(
            tr("Each total against itself {span} earlier", span=DAY.span(model.lag)),
            tr("Later total"),
            tuple(layers),
            tr("Earlier total"),
            x_dates=False,
            log_x=True,
            log_y=True,
        ),
    ]


def _tangent(fit: Fit, model: Tangent) -> list[Block]:
    p, seen, rows = fit.estimate.values, fit.seen, []
    for delay in (p["peak_delay"], p["late_delay"]):
        shape = {
            name: v.item() for name, v in model.derive(fit.best | {"peak_delay": np.array([[delay]])}).items()
        }
        size, rate = shape["final_size"], shape["growth_rate"]
        peak = seen.date_of(p["lockdown_date"] + delay)
        rows.append(
            (
                delay,
                period_cell(seen.period, peak),
                round(size * rate / 4 * seen.period.days),
                round(size),
                round(rate, 4),
                float(f"{shape['initial_size']:.4g}"),
            )
        )
    first, last = (seen.period.name(seen.date_of(t)) for t in model.straight)
    columns = (
        tr("Days after the lockdown"),
        tr("Peak date"),
        tr("Peak per {unit}", unit=seen.period.noun),
        tr("Total (K)"),
        tr("Growth (r)"),
        tr("Start (P0)"),
    )
    return [
        Text(tr("The curve is nearly straight from {first} to {last}.", first=first, last=last)),
        Table(tr("Both delays"), columns, tuple(rows)),
    ]


def _seit(project: Project, fit: Fit, model: Seit) -> list[Block]:
    seen, p = fit.seen, fit.estimate.values
    window, tau = x_range(fit, None), p["incubation_days"]
    t = np.arange(seen.day_of(window[1]) + 1)
    x, (days, counts, ks) = seen.dates_of(t), np.array(model.records).T
    each = {name: np.full((len(days), 1), value) for name, value in p.items()}
    each |= {"record_date": days[:, None], "record_count": counts[:, None], "growth_rate": ks[:, None]}
    fan: list[Layer] = [
        Line(x, curve, "" if index else tr("Earlier record days"), 5, width=1, opacity=0.6)
        for index, curve in enumerate(fit.curves(t, each)[seen.measure][:-1])
    ]
    fan += [
        Line(x, fit.curves(t)[seen.measure][0], tr("Current curve")),
        Points(seen.dates_of(seen.main.t), seen.main.y, tr("Reported"), GREY, size=4),
        Points(seen.dates_of(days), counts, tr("Record days"), 1, symbol="diamond", size=8),
    ]
    parts = [
        Line(x, y[0], name, index)
        for index, (name, y) in enumerate(zip(COMPARTMENTS, model.compartments(fit.best, t), strict=True))
    ]
    taus = np.arange(2, 12.1, 0.5)
    across = {name: np.full((len(taus), 1), value) for name, value in p.items()} | {
        "incubation_days": taus[:, None]
    }
    several = fit.curves(t, {name: column[np.isin(taus, _TAUS)] for name, column in across.items()})[
        seen.measure
    ]
    by_tau: list[Layer] = [
        Line(x, y, tr("τ = {days} days", days=days), at)
        for at, (days, y) in enumerate(zip(_TAUS, several, strict=True))
    ]
    by_tau.append(Points(seen.dates_of(seen.main.t), seen.main.y, tr("Reported"), GREY, size=4))
    errors = np.abs(fit.curves(seen.main.t, across)[seen.measure] - seen.main.y).mean(axis=1)
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            int(day),
            period_cell(seen.period, seen.date_of(day)),
            round(count),
            *(round(float(v), 3) for v in (k, k * np.exp(k), 1 / tau, k / tau)),
            round(tau * float(np.exp(k)), 1),
        )
        for day, count, k in model.records
    )
    columns = (
        tr("Day"),
        tr("Date"),
        tr("Total"),
        "k",
        tr("Infection rate"),
        tr("Onset rate"),
        tr("Detection rate"),
        "R0",
    )
    total, events = tr("Total {measure}", measure=seen.noun), event_rules(project)
    return [
        Chart(
            tr("One curve for each record day"), total, (*fan, *events), x_range=window, period=seen.period
        ),
        Table(tr("Record days"), columns, rows),
        Chart(
            tr("The four compartments"), tr("People"), (*parts, *events), x_range=window, period=seen.period
        ),
        Chart(
            tr("The curve for several incubation times"),
            total,
            (*by_tau, *events),
            x_range=window,
            period=seen.period,
        ),
        Chart(
            tr("Error against incubation"),
            tr("Mean absolute error"),
            (Line(taus, errors, tr("Error")), Rule(tau, tr("In use"), INK)),
            tr("Incubation τ, in days"),
            x_dates=False,
        ),
    ]
