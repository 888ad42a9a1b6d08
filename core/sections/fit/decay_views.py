"""The charts and figures of the paper on decaying growth (Alvarez, Colom and Morel, 2020)."""

import numpy as np

from core.data.waves import find_waves
from core.errors import UserError
from core.fitting.fit import solve
from core.fitting.result import Fit
from core.models import delays
from core.models.growth_decay import EFFECTIVENESS, GrowthDecay
from core.progress import Progress
from core.project import Project
from core.sections.common import event_rules, new_label
from core.sections.fit.curve import axis_label, days_drawn, reported_values, values, x_range
from core.sections.spec import Block, Chart, Layer, Line, Points, Text
from core.text import words
from core.text.i18n import tr


def decay_blocks(project: Project, fit: Fit, model: GrowthDecay, progress: Progress) -> list[Block]:
    seen, shift, events = fit.seen, fit.estimate.values["shift"], event_rules(project)
    t = np.arange(np.ceil(-shift), seen.day_of(x_range(fit, None)[1]) + 1)
    x = seen.dates_of(t[1:])
    infected = np.diff(model.infections(fit.best, t + shift)[0])
    rate = np.diff(model.log_growth(fit.best, t + shift)[0])
    curves = (
        Line(x, infected, tr("Infected on that day"), 1),
        Line(x, np.diff(fit.curves(t)[seen.measure][0]), tr("Reported on that day")),
    )
    return [
        Text(
            tr(
                "Those counted as {measure} were most often infected around {date}. People who were never "
                "counted are not in this figure.",
                measure=seen.noun,
                date=words.day(x[np.argmax(infected)]),
            )
        ),
        Chart(tr("When people were infected"), new_label(seen.noun), (*curves, *events)),
        Chart(
            tr("Growth rate of infections, r(t)"), tr("Growth per day"), (Line(x, rate, "r(t)", 2), *events)
        ),
        _delay_chart(model),
        *_fixed_and_free(project, fit, model, progress),
        *_after_the_peak(fit),
    ]


def _delay_chart(model: GrowthDecay) -> Chart:
    shown = {tr("In use"): model.delay}
    if model.seen.disease.is_covid:
        paper = {
            tr("To symptoms"): delays.SYMPTOMS,
            tr("To death, lognormal"): delays.DEATH_LOGNORMAL,
            tr("To death, gamma"): delays.DEATH_GAMMA,
        }
        shown |= {label: stages for label, stages in paper.items() if stages != model.delay}
    days = np.arange(round(2.5 * max(map(delays.mean_days, shown.values()))) + 5.0)[:200]
    lines = tuple(
        Line(
            days, 100 * np.diff(delays.reported_by(stages), prepend=0)[: len(days)], label, at, dashed=at > 0
        )
        for at, (label, stages) in enumerate(shown.items())
    )
    return Chart(
        tr("The delay from infection to report"),
        tr("Share reported on that day (%)"),
        lines,
        tr("Days after infection"),
        False,
    )


def _fixed_and_free(project: Project, fit: Fit, model: GrowthDecay, progress: Progress) -> list[Block]:
    """The fit beside its twin, in which the effectiveness is free, or fixed at the paper's."""
    seen, settings, fixed = fit.seen, fit.problem.settings, "effectiveness" in model.setup.held
    if not fit.fitted or "effectiveness" not in fit.best or not (fixed or seen.disease.is_covid):
        return []
    twin = settings.with_parameter(
        "effectiveness", fixed=not fixed, value=None if fixed else EFFECTIVENESS[0][1]
    )
    try:
        other = solve(fit.problem.again(twin.but(start=seen.start, runs=1)), progress, replicates=0)
    except UserError:
        return []
    dates, counts = reported_values(project.dataset.get(seen.region, seen.measure).between(seen.start), "new")
    used = dates <= np.datetime64(seen.end)
    layers: list[Layer] = [
        Points(dates[used], counts[used], tr("Reported"), size=4),
        Points(dates[~used], counts[~used], hollow=True, size=4),
    ]
    for one, held in ((fit, fixed), (other, not fixed)):
        size = words.formatted(one.estimate.values["effectiveness"], ".2g")
        label = tr("Fixed at M = {size}", size=size) if held else tr("Free: M = {size}", size=size)
        layers.append(
            Line(seen.dates_of(days_drawn(one)), values(one, "new", seen.measure)[0], label, int(held))
        )
    label, top = axis_label("new", seen.noun, seen.period), 4 * float(counts[used].max(initial=1))
    return [
        Chart(
            tr("Fixed and free effectiveness"),
            label,
            tuple(layers),
            x_range=x_range(fit, None),
            y_top=top,
            period=seen.period,
        )
    ]


def _after_the_peak(fit: Fit) -> list[Block]:
    """The paper's test of a forecast: the mean total over the week that lies three weeks after the reported peak."""
    seen = fit.seen
    series = fit.problem.dataset.get(seen.region, seen.measure).between(seen.start).bridged
    reported = next((wave.peak for wave in find_waves(series) if wave.peak >= seen.start), None)
    if reported is None:
        return []
    t = seen.day_of(reported) + np.arange(18.0, 25)
    first, last = seen.date_of(t[0]), seen.date_of(t[-1])
    if last > series.last:
        return []
    truth = float(series.at(seen.dates_of(t)).mean()) - seen.baseline.get(seen.measure, 0)
    said = float(fit.projection(np.arange(max(t[-1], seen.span) + 1))[seen.measure][0, t.astype(int)].mean())
    text = tr(
        "Three weeks after the reported peak, from {first} to {last}, the mean total was {truth}. "
        "The model has {said}, an error of {said2:+.1%}.",
        first=words.day(first),
        last=words.day(last),
        truth=words.count(truth),
        said=words.about(said, 3),
        said2=said / max(truth, 1) - 1,
    )
    if t[0] <= seen.span:
        return [
            Text(text),
            Text(tr("Those days lie within the fit, so this is no test of a forecast."), "note"),
        ]
    return [Text(text)]
