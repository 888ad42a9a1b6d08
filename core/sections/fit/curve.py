"""The main chart: reports, the model's curve and its bands, with the misses below."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from core.data.dataset import Dataset
from core.data.period import Period
from core.data.series import Dates, Floats, Series
from core.data.waves import moving_mean
from core.fitting.outcome import LOOK_AHEAD, outcome_of
from core.fitting.result import Fit
from core.models.base import Batch
from core.models.integrate import EXACT, roughly
from core.models.tangent import Tangent
from core.project import Curve, Project
from core.sections.common import bands, event_rules, new_label, per_period, value_label
from core.sections.spec import GREY, INK, Chart, Layer, Line, Mark, Points, Rule, Span
from core.text import words
from core.text.i18n import cached_by_language, later, tr

CURVES: dict[Curve, str] = {
    "new": later("New counts"),
    "cumulative": later("Running total"),
    "active": later("Ill at once"),
    "acceleration": later("Acceleration"),
}
_CHANGES = {
    "day": later("Change in daily {measure}"),
    "week": later("Change in weekly {measure}"),
    "month": later("Change in monthly {measure}"),
}
NO_RESIDUALS = Chart(later("What the model misses"), later("Miss"), ())
_COLOURS = {"deaths": 1, "recovered": 2}


def curves_on_offer(fit: Fit) -> list[Curve]:
    return [curve for curve in CURVES if curve != "active" or fit.model.peak_measure == "active"]


def curve_shown(project: Project, fit: Fit) -> Curve:
    if project.view.curve in curves_on_offer(fit):
        return project.view.curve
    if isinstance(fit.model, Tangent):
        return "cumulative"
    return (
        "active"
        if fit.model.peak_measure == "active" and project.series.indicator not in ("deaths", "recovered")
        else "new"
    )


def axis_label(curve: Curve, name: str, period: Period) -> str:
    """`name` is the noun for what is counted."""
    labels = {
        "cumulative": tr("Total {measure}", measure=name),
        "active": tr("People ill at once"),
        "acceleration": tr(_CHANGES[period.unit], measure=name),
    }
    return labels.get(curve) or new_label(name, period)


def days_drawn(fit: Fit) -> Floats:
    return np.arange(fit.seen.span + LOOK_AHEAD + 1)


def values(fit: Fit, curve: Curve, measure: str, batch: Batch | None = None) -> Floats:
    """What a view draws of the model, shape (members, `days_drawn`).

    New counts are those of the period that ends on each day, and acceleration is their central difference.
    """
    t, step = days_drawn(fit), round(fit.seen.period.days)
    if curve in ("cumulative", "active"):
        return fit.projection(t, batch)[measure] + fit.seen.baseline.get(measure, 0)
    order = 1 if curve == "new" else 2
    drawn = fit.curves(np.arange(-step, t[-1] + 1 + (order - 1) * step), batch)[measure]
    for _ in range(order):
        drawn = (drawn[:, step:] - drawn[:, :-step]) * (fit.seen.period.days / step)
    if fit.model.peak_measure == "active":  # SIRD has no day before its start
        drawn[:, : order * step] = np.nan
    return drawn


def reported_values(series: Series, curve: Curve) -> tuple[Dates, Floats]:
    """What a view draws of the data. Daily counts are averaged over a week before their change is taken."""
    if series.level or curve == "cumulative":
        return series.dates, series.counts
    dates, new = per_period(series)
    if curve != "acceleration":
        return dates, new
    if series.step == 1:  # the three days at each end have no week around them
        dates, new = dates[3:-3], moving_mean(new, 7)[3:-3] if len(new) else new
    periods = np.maximum(np.rint(np.diff(dates).astype(int) / series.period.days), 1)
    return dates[1:] if series.period.daily else dates[:-1], np.diff(new) / periods


def fit_chart(project: Project, fit: Fit, handles: bool = False) -> Chart:
    """`handles` makes the window's edges, the lockdown and the tangent's points draggable."""
    seen, curve = fit.seen, curve_shown(project, fit)
    measures = _measures(project, fit, curve)
    x, last_fit = seen.dates_of(days_drawn(fit)), fit if fit.fitted else project.last_fit
    layers: list[Layer] = [Span(seen.start, seen.end, tr("Fitting window"), "window" if handles else "")]
    for measure in measures:
        colour = _COLOURS.get(measure, 0) if len(measures) > 1 else 0
        name = words.capital(seen.noun_of(measure)) if len(measures) > 1 else ""
        if last_fit is not None and last_fit.draws is not None:
            layers += _bands(last_fit, curve, measure, colour, measure == measures[0])
        if series := seen.related.get(measure):
            layers += _points(
                project.dataset,
                series.region,
                series.measure,
                curve,
                seen.start,
                seen.end,
                colour if name else INK,
                bool(name),
                measure == measures[0],
            )
        y = values(fit, curve, measure)[0]
        if fit.fitted and fit.model.method == "counts" and curve in ("cumulative", "active"):
            y[int(seen.span) - 1] = (
                np.nan
            )  # the projection restarts from the last report: do not join the two
        layers.append(Line(x, y, name or (tr("Model") if fit.fitted else tr("Model, not fitted")), colour))
    layers += _extras(fit, curve, x, handles)
    window = x_range(fit, last_fit)
    shown = [
        p.y[(p.x >= np.datetime64(window[0])) & (p.x <= np.datetime64(window[1]))]
        for p in layers
        if isinstance(p, Points)
    ]
    top = max((float(y.max()) for y in shown if len(y)), default=0.0)
    return Chart(
        axis_label(curve, seen.noun_of(measures[0]), seen.period)
        if len(measures) == 1
        else tr("Running totals"),
        axis_label(curve, seen.noun_of(measures[0]), seen.period) if len(measures) == 1 else tr("People"),
        (*layers, *event_rules(project)),
        log_y=project.view.log and curve != "acceleration",
        x_range=window,
        y_top=(3 if last_fit and outcome_of(last_fit).peak.open else 8) * top or None,
        period=seen.period,
    )


def x_range(fit: Fit, settled: Fit | None) -> tuple[date, date]:
    """A little before the window to well after it. It ignores the sliders, so that the axis holds still."""
    seen = fit.seen
    ahead = float(np.clip(0.6 * seen.span, max(42, 4 * seen.period.days), 150))
    if settled is not None and (peak := outcome_of(settled).peak_day).value and not peak.open:
        ahead = float(np.clip(peak.value - seen.span + 30, ahead, LOOK_AHEAD))
    return seen.start - timedelta(days=round(max(3, seen.period.days) + seen.span / 12)), seen.date_of(
        seen.span + ahead
    )


def _measures(project: Project, fit: Fit, curve: Curve) -> list[str]:
    if curve == "active":
        return ["active"]
    if curve == "cumulative":
        return list(fit.model.counted)
    return [project.series.indicator if project.series.indicator in fit.model.counted else fit.seen.measure]


@cached_by_language(8)
def _bands(fit: Fit, curve: Curve, measure: str, colour: int, labelled: bool) -> tuple[Layer, ...]:
    with roughly(EXACT):  # they are kept, and may end up in a report
        drawn, best = values(fit, curve, measure, fit.draws), values(fit, curve, measure)[0]
    return bands(fit.seen.dates_of(days_drawn(fit)), drawn, colour, labelled, best)


@cached_by_language(8)
def _points(
    dataset: Dataset,
    region: str,
    measure: str,
    curve: Curve,
    start: date,
    end: date,
    colour: int,
    several: bool,
    labelled: bool,
) -> tuple[Layer, ...]:
    x, y = reported_values(dataset.get(region, measure), curve)
    inside = (x >= np.datetime64(start)) & (x <= np.datetime64(end))
    size = 5.0 if inside.sum() < 200 else 3.5
    return (
        Points(x[inside], y[inside], tr("Reported") if labelled else "", colour, size=size),
        Points(x[~inside], y[~inside], tr("Not used in the fit") if labelled and not inside.all() else "",
               colour if several else GREY, hollow=True, size=size),
    )  # fmt: skip


def _extras(fit: Fit, curve: Curve, x: Dates, handles: bool) -> list[Layer]:
    seen, p = fit.seen, fit.estimate.values
    layers: list[Layer] = []
    if "lockdown_date" in p:
        layers.append(
            Rule(
                seen.date_of(p["lockdown_date"]),
                tr("Model's lockdown"),
                3,
                handle="lockdown_date" if handles else "",
            )
        )
    if isinstance(fit.model, Tangent):
        late = values(fit, curve, seen.measure, fit.best | {"peak_delay": fit.best["late_delay"]})[0]
        layers.append(
            Line(x, late, tr("Peak {p:g} days after the lockdown", p=p["late_delay"]), 4, dashed=True)
        )
        if curve == "cumulative":
            times = np.array([p["first_date"], p["second_date"]])
            counts = np.interp(times, *seen.main) + seen.baseline.get(seen.measure, 0)
            if times[0] != times[1]:
                reach = np.array([times.min() - 5, times.max() + 10]).round()
                line = np.polyval(np.polyfit(times, counts, 1), reach)
                layers.append(Line(seen.dates_of(reach), line, tr("Tangent"), 2, width=1.2))
            layers += [
                Mark(seen.date_of(time), float(count), "", 2, name if handles else "")
                for name, time, count in zip(("first_date", "second_date"), times, counts, strict=True)
            ]
    return layers


def residual_chart(project: Project, fit: Fit, main: Chart) -> Chart:
    """Reported minus model, for what the main chart shows first."""
    seen, curve = fit.seen, curve_shown(project, fit)
    measure = _measures(project, fit, curve)[0]
    measure = measure if measure in seen.tracks else seen.measure
    t, y = seen.tracks[measure]
    miss = y - fit.curves(t)[measure][0]
    if curve in ("new", "acceleration"):
        t, miss = t[1:], np.diff(miss) / np.diff(t) * seen.period.days
    miss = np.where(seen.reported(measure, t), miss, np.nan)
    layers = (Rule(0.0, vertical=False), Points(seen.dates_of(t), miss, tr("Reported minus model"), size=3.5))
    return replace(NO_RESIDUALS, layers=layers, x_range=main.x_range, period=seen.period)


def reports_chart(project: Project, handles: bool = False) -> Chart:
    """The reports alone, for when no model can be laid over them."""
    series, settings = project.series, project.settings
    curve: Curve = "cumulative" if project.view.curve == "cumulative" else "new"
    label = value_label(series) if series.level else axis_label(curve, series.noun, series.period)
    window = Span(
        settings.start or series.first, settings.end or series.last, handle="window" if handles else ""
    )
    layers: tuple[Layer, ...] = (
        window,
        Points(*reported_values(series, curve), tr("Reported")),
        *event_rules(project),
    )
    return Chart(label, label, layers, log_y=project.view.log, period=series.period)
