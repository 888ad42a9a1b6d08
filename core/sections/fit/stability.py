"""The fit at every cut-off date: has the answer settled?"""

import numpy as np

from core.analysis.cutoffs import Cutoffs, at_cutoffs
from core.fitting.outcome import outcome_of
from core.fitting.result import Fit
from core.progress import Progress, portion, silent
from core.project import Curve, Project
from core.sections.common import event_rules
from core.sections.fit.curve import axis_label, reported_values, x_range
from core.sections.spec import Chart, Layer, Line, Points, Section, Table, Text, period_cell
from core.text import words
from core.text.i18n import tr


def stability_section(project: Project, progress: Progress = silent) -> Section:
    fit = project.but(values=()).fit(portion(progress, 0, 0.2))
    cutoffs, seen, events = (
        at_cutoffs(fit, progress=portion(progress, 0.2, 1)),
        fit.seen,
        event_rules(project),
    )
    tame, period, peak = cutoffs.limited, seen.period, cutoffs.peak * outcome_of(fit).per_period
    x, name = seen.dates_of(cutoffs.days), seen.noun
    peak_dates = seen.dates_of(np.where(tame & np.isfinite(cutoffs.peak_day), cutoffs.peak_day, 0))
    peaked = tame & np.isfinite(cutoffs.peak_day)

    def against(title: str, label: str, y: np.ndarray, dates: bool = False) -> Chart:
        layers: tuple[Layer, ...] = (
            Line(x[peaked], y[peaked], width=1),
            Points(x[peaked], y[peaked], title, 0),
            *events,
        )
        return Chart(
            tr("{title}, by the last day of data", title=title),
            label,
            layers,
            tr("Last day of data"),
            y_dates=dates,
            period=seen.period,
        )

    text = tr(
        "Each line is the same fit, made with the data up to an earlier date. An answer that has "
        "settled draws a flat line in the charts below; one that still climbs is not final."
    )
    if not tame.all():
        unusable = int((~tame).sum())
        text = words.sentences(
            text,
            tr(
                "On {unusable} of these {count} dates the data gave no usable limit, so they are left out.",
                unusable=unusable,
                count=len(x),
            ),
        )
    size = fit.problem.parameter(fit.model.size)
    rows = tuple(
        (
            period_cell(period, x[i]),
            period_cell(period, peak_dates[i]),
            round(peak[i]),
            round(cutoffs.total[i]),
            float(f"{cutoffs.size[i]:.5g}"),
        )
        if peaked[i]
        else (period_cell(period, x[i]), None, None, None, None)
        for i in reversed(range(len(x)))
    )
    curve: Curve = "active" if fit.model.peak_measure == "active" else "new"
    return Section(
        tr("Has the answer settled?"),
        (
            Text(text),
            _fan(project, fit, cutoffs, tame, curve),
            against(tr("Total {measure}", measure=name), tr("Total {measure}", measure=name), cutoffs.total),
            against(tr("Peak size"), axis_label(curve, seen.noun, seen.period), peak),
            against(tr("Peak date"), tr("Peak date"), peak_dates, dates=True),
            Table(
                tr("The fit at each cut-off"),
                (
                    tr("Data up to"),
                    tr("Peak date"),
                    tr("Peak size"),
                    tr("Total {measure}", measure=name),
                    size.label,
                ),
                rows,
            ),
        ),
    )


def _fan(project: Project, fit: Fit, cutoffs: Cutoffs, tame: np.ndarray, curve: Curve) -> Chart:
    seen, measure = fit.seen, fit.model.peak_measure
    drawn = cutoffs.curves[measure].copy()
    x = seen.dates_of(np.arange(float(drawn.shape[1])))
    step = round(seen.period.days) if curve == "new" else 1
    if curve == "new":
        drawn = np.pad(drawn[:, step:] - drawn[:, :-step], ((0, 0), (step, 0)), constant_values=np.nan)
    layers: list[Layer] = []
    for index, (day, y) in enumerate(zip(cutoffs.days, drawn, strict=True)):
        if index == len(drawn) - 1:
            if fit.model.method == "counts":  # the curve restarts from the last report
                y[int(day) : int(day) + step] = np.nan
            layers.append(Line(x, y, tr("With all the data"), 0, width=2.5))
        elif tame[index]:
            ahead = slice(int(day) + step, None)
            fade = 0.25 + 0.55 * index / len(drawn)
            layers.append(
                Line(x[ahead], y[ahead], "" if layers else tr("With less data"), 1, width=1, opacity=fade)
            )
    top = None
    if measure in seen.related:
        dates, counts = reported_values(seen.related[measure].between(seen.start), curve)
        inside = dates <= np.datetime64(seen.end)
        layers += [
            Points(dates[inside], counts[inside], tr("Reported"), size=4),
            Points(dates[~inside], counts[~inside], hollow=True, size=4),
        ]
        top = 4 * float(counts[inside].max(initial=1))
    label = axis_label(curve, seen.noun, seen.period)
    return Chart(
        tr("What each earlier fit foresaw"),
        label,
        (*layers, *event_rules(project)),
        x_range=x_range(fit, None),
        y_top=top,
        period=seen.period,
    )
