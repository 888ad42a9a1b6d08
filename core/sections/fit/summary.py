"""The answer, the parameters and the method of a fit, as parts of a report."""

from dataclasses import replace

import numpy as np

from core.analysis.assessment import Assessment
from core.analysis.shares import mortality, ventilators
from core.analysis.trust import VERDICTS
from core.fitting.consistency import among_themselves
from core.fitting.figures import Outcome, Quantity
from core.fitting.outcome import curve_outcome, outcome_of
from core.fitting.result import Fit
from core.fitting.space import show
from core.project import Project
from core.sections.fit import answer
from core.sections.spec import Block, Cell, Table, Text, period_cell
from core.text import words
from core.text.i18n import later, shown, tr

METHODS = {"counts": later("New counts (recommended)"), "published": later("As published")}


def answer_blocks(assessment: Assessment) -> list[Block]:
    """The answer in sentences, then the verdict with its reasons."""
    fit, trust = assessment.fit, assessment.trust
    explained = [shown(reason) for reason in trust.explanation]
    others = [c.message for c in fit.estimate.cautions if shown(c.message) not in explained]
    return [
        Text(" ".join(answer.sentences(fit, assessment.deaths)), "lead"),
        Text(
            words.sentences(
                tr("Trust: {verdicts}.", verdicts=VERDICTS[trust.verdict]), words.sentences(*explained)
            ),
            "warning" if trust.reasons else "body",
        ),
        *(Text(remark) for remark in answer.remarks(fit, assessment.deaths)),
        Text(words.sentences(answer.basis(fit), *others), "note"),
    ]


def _significant(value: float | None, digits: int = 5) -> float | None:
    return None if value is None else float(f"{value:.{digits}g}")


def parameter_table(fit: Fit) -> Table:
    rows = []
    for q in fit.problem.parameters:
        one = fit.estimate.of(q.name)
        value, low, high = (
            fit.seen.date_of(x) if x is not None and q.scale == "date" else _significant(x, 6)
            for x in (one.value, one.low, one.high)
        )
        status = (
            tr("derived")
            if q.derived
            else tr("fixed")
            if q.fixed
            else tr("fitted")
            if fit.fitted
            else tr("by hand")
        )
        status = tr("not determined") if not one.determined else tr("at a bound") if one.at_bound else status
        ranged = not one.determined and fit.model.method == "counts"
        ends = (
            tr("no lower limit") if ranged and low is None else low,
            tr("no upper limit") if ranged and high is None else high,
        )
        rows.append((q.label, q.symbol, value, *ends, q.unit, status))
    return Table(
        tr("Parameters"),
        (tr("Parameter"), tr("Symbol"), tr("Value"), tr("95% low"), tr("95% high"), tr("Unit"), tr("Status")),
        tuple(rows),
    )


def results_tables(fit: Fit) -> list[Table]:
    """The answer's figures before rounding and, where they differ, those of the curve alone."""
    quoted, own = outcome_of(fit), curve_outcome(fit)
    tables = [_results(fit, quoted, tr("The figures before rounding"))]
    if fit.fitted and fit.model.method == "counts":
        own = replace(among_themselves(own), figures={})
        tables.append(
            _results(fit, own, tr("The curve's own figures, with intervals that assume its shape is right"))
        )
    return tables


def _results(fit: Fit, outcome: Outcome, title: str) -> Table:
    seen = fit.seen

    def row(label: str, quantity: Quantity, whole: bool = True) -> tuple[Cell, ...]:
        value, low, high = (
            round(x) if whole and x is not None else _significant(x, 4)
            for x in (quantity.value, quantity.low, quantity.high)
        )
        return (label, None, low, tr("no upper limit")) if quantity.open else (label, value, low, high)

    day = outcome.peak_day
    when, earliest, latest = (
        None if t is None else period_cell(seen.period, seen.date_of(t))
        for t in (day.value, day.low, day.high)
    )
    rows: list[tuple[Cell, ...]] = [
        (tr("Peak date"), None, earliest, tr("no upper limit"))
        if day.open
        else (tr("Peak date"), when, earliest, latest),
        row(tr("Peak: {unit}", unit=answer.peak_unit(fit)), outcome.period_peak),
        *(
            row(tr("Total {measure}", measure=fit.seen.noun_of(measure)), total)
            for measure, total in outcome.totals.items()
        ),
        *(row(label, quantity, whole=False) for label, quantity in outcome.figures.values()),
    ]
    return Table(title, (tr("Figure"), tr("Best fit"), tr("95% low"), tr("95% high")), tuple(rows))


def share_blocks(project: Project, fit: Fit) -> list[Block]:
    outcome, shares, blocks = outcome_of(fit), project.shares, list[Block]()
    if not shares.suit(project.disease):
        return []
    if dying := mortality(outcome, shares):
        blocks.append(
            Text(
                tr(
                    "If {confirmed_low:g} to {confirmed_high:g}% of infections are confirmed, {dying:.2g} to "
                    "{dying2:.2g}% of the infected die.",
                    confirmed_low=100 * shares.confirmed_low,
                    confirmed_high=100 * shares.confirmed_high,
                    dying=100 * dying[0],
                    dying2=100 * dying[1],
                )
            )
        )
    if needed := ventilators(outcome, shares):
        blocks.append(
            Text(
                tr(
                    "If {ventilated_low:g} to {ventilated_high:g}% of those ill at the peak need a ventilator, "
                    "about {needed} to {needed2} are needed.",
                    ventilated_low=100 * shares.ventilated_low,
                    ventilated_high=100 * shares.ventilated_high,
                    needed=words.about(needed[0]),
                    needed2=words.about(needed[1]),
                )
            )
        )
    return blocks


def runs_blocks(fit: Fit) -> list[Block]:
    each = {q: np.array(runs) for q in fit.problem.parameters if (runs := fit.estimate.of(q.name).runs)}
    if not each:
        return []
    rows = tuple(
        (q.label, q.symbol, show(q, float(runs.mean()), fit.seen), _significant(float(runs.std(ddof=1)), 2))
        for q, runs in each.items()
    )
    return [
        Table(
            tr("{runs} independent runs", runs=fit.problem.settings.runs),
            (tr("Parameter"), tr("Symbol"), tr("Mean"), tr("Standard deviation")),
            rows,
        ),
        Text(
            tr(
                "This spread measures the optimiser, not the forecast: it says whether the search finds the "
                "same answer each time. The curves come from the best single run, because means over runs "
                "may not fit the data."
            ),
            "note",
        ),
    ]


def method_blocks(fit: Fit) -> list[Block]:
    model, (sse, rms, r2) = fit.model, fit.squares
    changed = [option for option in model.options if model.option(option.name) != option.default]
    options = [words.labelled(option.label, f"{model.option(option.name)}.") for option in changed]
    seed = fit.problem.settings.seed
    if not fit.fitted:
        fitted = tr("Values were set by hand.")
    elif model.method == "counts":
        fitted = tr(
            "Fitted by a negative-binomial likelihood of new counts, with a weekday effect where the "
            "data shows one; ranges of the parameters come from refitting simulated series. Seed {seed}.",
            seed=seed,
        )
    else:
        fitted = tr("Fitted as published: {recipe}. Seed {seed}.", recipe=model.recipe, seed=seed)
    return [
        Text(words.sentences(tr("{model} model.", model=model.label), model.summary, *options)),
        Text(model.equations),
        Text(
            words.sentences(
                fitted,
                tr(
                    "Sum of squares {sse}, root-mean-square error {rms}, R² {r2:.5f}.",
                    sse=words.decimal(sse, 5),
                    rms=words.number(rms),
                    r2=r2,
                ),
            ),
            "note",
        ),
    ]
