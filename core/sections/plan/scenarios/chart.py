"""Every scenario's curve and bands on one chart."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.analysis.scenarios.engines import Engine
from core.analysis.scenarios.results import (
    SOON,
    Result,
)
from core.analysis.scenarios.settings import name_of
from core.data.period import Period
from core.data.series import Floats
from core.project import Project
from core.sections.common import bands, event_rules, new_label, per_period, place
from core.sections.spec import GREY, Chart, Layer, Line, Points, Rule
from core.text import words
from core.text.i18n import tr


def _shown_curve(project: Project, engine: Engine) -> str:
    curves, wanted = engine.no_action.curves, project.scenarios.curve
    return wanted if wanted in (*curves, "new", "cumulative") else "active" if "active" in curves else "new"


def scenario_chart(project: Project, engine: Engine, results: Sequence[Result]) -> Chart:
    seen, curve = engine.seen, _shown_curve(project, engine)
    measure = seen.measure if curve in ("new", "cumulative") else curve
    values = [
        _by_period(one.course.new, seen.period) if curve == "new" else one.course.curves[measure][:, :-1]
        for one in results
    ]
    changes = [seen.day_of(m.end or m.start) for one in results for m in one.scenario.measures]
    last = min(
        int(max(engine.span + SOON, *(day + SOON for day in changes), *map(_busy_until, results))),
        len(engine.t) - 2,
    )
    is_open = results[0].figures[seen.measure].open
    if is_open:  # beyond this, the curve is the search range's and not the data's
        last = engine.span + SOON
    x, layers = seen.dates_of(engine.t[: last + 1]), list[Layer]()
    for index, (one, rows) in enumerate(zip(results, values, strict=True)):
        colour = index - 1 if index else GREY
        if engine.draws:
            layers += bands(x, rows[1 : engine.draws + 1, : last + 1], colour, not index, rows[0, : last + 1])
        layers.append(Line(x, rows[0, : last + 1], name_of(one.scenario), colour))
    if series := seen.related.get(measure):
        series = series.between(seen.start, seen.date_of(last))
        dates, counts = (
            per_period(series)
            if curve == "new"
            else (series.dates, series.counts - seen.baseline.get(measure, 0))
        )
        fitted = dates <= np.datetime64(seen.end)
        layers.append(Points(dates[fitted], counts[fitted], tr("Reported"), size=4))
        if not fitted.all():
            layers.append(Points(dates[~fitted], counts[~fitted], tr("Reported later"), hollow=True, size=4))
    layers += event_rules(project)
    if chosen := project.scenarios.current:
        colour = project.scenarios.all.index(chosen)
        for number, m in enumerate(chosen.measures):
            layers.append(Rule(m.start, "−" + words.typed_percent(m.cut), colour, handle=f"start {number}"))
            layers += [Rule(m.end, tr("Lifted"), colour, handle=f"end {number}")] if m.end else []
    name = seen.noun_of(measure)
    label = (
        new_label(name, seen.period)
        if curve == "new"
        else tr("People ill at once")
        if curve == "active"
        else tr("Total {measure}", measure=name)
    )
    top = 1.6 * max(float(rows[0, : last + 1].max()) for rows in values)
    return Chart(
        tr("Scenarios for {place}", place=place(project)),
        label,
        tuple(layers),
        log_y=project.scenarios.log,
        x_range=(seen.start, seen.date_of(last)),
        y_top=max(top, 1.0),
        period=seen.period,
    )


def _by_period(daily: Floats, period: Period) -> Floats:
    """The count of the period that ends on each day. The days before the first are taken to be like it."""
    days = round(period.days)
    padded = np.pad(daily, ((0, 0), (days - 1, 0)), mode="edge")
    return sliding_window_view(padded, days, axis=1).mean(axis=2) * period.days


def _busy_until(result: Result) -> int:
    """The day, in whole fortnights, after which the best curve stays under a twentieth of its peak."""
    course = result.course
    daily: Floats = course.curves["active"][0, :-1] if "active" in course.curves else course.new[0]
    return 14 * (int(np.flatnonzero(daily >= daily.max() / 20)[-1]) // 14 + 1)
