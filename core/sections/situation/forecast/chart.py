"""The outlook as a chart: reports as bars, and the fan of what may follow."""

from datetime import date, timedelta

import numpy as np

from core.analysis.forecast.observed import values_on
from core.analysis.forecast.outlook import Outlook
from core.analysis.scoring import MEDIAN, bounds
from core.data.period import DAY, Period, add_days
from core.data.series import Dates, Floats, Series
from core.project import Project
from core.sections.common import event_rules, new_label, place, value_label
from core.sections.situation.forecast.wording import is_to_come, typed_text
from core.sections.situation.surveillance.late import reported_bars
from core.sections.spec import INK, Band, Chart, Layer, Line, Points, Rule
from core.text import words
from core.text.i18n import tr

_SHOWN = {"week": 39, "month": 30}  # periods before the as-of date
_SHOWN_OF_DAILY = 20


def outlook_chart(project: Project, outlook: Outlook, around: date | None = None) -> Chart:
    """The as-of line can be dragged, as "as_of". The view is set `around` a date, by default the as-of date."""
    series, period = project.series, outlook.period
    shown = _SHOWN_OF_DAILY if series.period.unit == "day" else _SHOWN[period.unit]
    centre = around or outlook.as_of
    first = max(centre - timedelta(round(shown * period.days)), series.first)
    last = centre + timedelta(round(outlook.span * period.days))
    dates, values = by_period(series, period, min(first, outlook.as_of), max(last, outlook.ends[-1].item()))
    before = dates < outlook.ends[0]
    layers: list[Layer] = [*reported_bars(outlook, dates[before])]
    layers += fan(*joined(outlook.ends, outlook.quantiles, *outlook.history), tr("Forecast"))
    layers += _unchecked(outlook)
    if is_to_come(peak := outlook.peak()) and peak.when:
        label = (
            tr("Highest month, whenever it comes")
            if period.unit == "month"
            else tr("Highest week, whenever it comes")
        )
        layers.append(
            Points(
                np.array(peak.when[1:2], "datetime64[D]"),
                np.array([peak.height.value]),
                label,
                INK,
                symbol="diamond",
                size=10,
            )
        )
    if (later := ~before & np.isfinite(values)).any():
        layers.append(Points(dates[later], values[later], tr("What happened next"), hollow=True, size=7))
    if (threshold := project.forecast.threshold) is not None:
        layers.append(
            Rule(threshold, tr("Threshold: {threshold}", threshold=typed_text(threshold)), 1, vertical=False)
        )
    layers += [*event_rules(project), Rule(outlook.as_of, tr("As of"), INK, handle="as_of")]
    margin = timedelta(round(0.6 * period.days))
    return Chart(
        tr("Outlook for {place}, as of {date}", place=place(project), date=words.day(outlook.as_of)),
        axis_label(series, period),
        tuple(layers),
        words.capital(period.noun),
        x_range=(first - margin, last + margin),
        period=period,
    )


def _unchecked(outlook: Outlook) -> list[Line]:
    if not len(values := outlook.unchecked):
        return []
    weeks = np.append(add_days(outlook.ends[:1], -7), outlook.ends[: len(values)])
    days, logs = DAY.calendar(weeks[0], weeks[-1]), np.log(np.append(outlook.latest, values))
    line = np.rint(np.exp(np.interp(days.astype(int), weeks.astype(int), logs)))
    return [Line(days, line, tr("If nothing slows it"), 4, dashed=True, sets_height=False)]


def by_period(series: Series, period: Period, first: date, last: date) -> tuple[Dates, Floats]:
    """The reports of each period from `first` to `last`, or to the end of the data. NaN where there is none."""
    ends = period.calendar(max(first, series.first), min(last, series.last))
    return ends, values_on(series, period, ends)


def fan(x: Dates, quantiles: Floats, name: str) -> tuple[Layer, ...]:
    return (
        Band(x, *bounds(quantiles), tr("95% range"), 0, 0.14),
        Band(x, *bounds(quantiles, 0.5), tr("50% range"), 0, 0.26),
        Line(x, quantiles[:, MEDIAN], name, 0, width=2.5),
    )


def joined(x: Dates, quantiles: Floats, dates: Dates, values: Floats) -> tuple[Dates, Floats]:
    """Quantiles that start from the last of some reports before them, so that a single period still shows."""
    if not len(before := np.flatnonzero((dates < x[0]) & np.isfinite(values))):
        return x, quantiles
    start = np.full(quantiles.shape[1], max(values[before[-1]], 0))
    return np.insert(x, 0, dates[before[-1]]), np.vstack([start, quantiles])


def axis_label(series: Series, period: Period) -> str:
    return value_label(series) if series.level else new_label(series.noun, period)
