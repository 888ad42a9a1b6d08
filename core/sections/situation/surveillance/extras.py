"""What seasons, alerts and late reports add to the first screen and the first page. Nothing here raises."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import numpy as np

from core.analysis.alerts.channel import channel
from core.analysis.alerts.monitor import Alerts, periodic
from core.analysis.alerts.seasons import without_seasons
from core.analysis.nowcast.wording import late_sentence
from core.errors import UserError
from core.project import Project
from core.sections.situation.forecast.chosen import late_of, outlook_of, periods_ahead
from core.sections.situation.surveillance.chosen import alerts_of
from core.sections.situation.surveillance.wording import crossing_sentence, level_text, state_sentence
from core.sections.spec import GREY, Band, Figure, Layer, Line
from core.text.i18n import tr

ALERT_COLOUR = 1
_MOSTLY = 0.5  # the share of a chart that the usual range must span: a stub of it misleads


@dataclass(frozen=True)
class Extras:
    """Sentences are empty where there is nothing to say. `late` is also the first of the outlook's notes.

    Where `left_out`, offer `chosen.using_last_period(project)`; where `overruled`, the same with `use=False`.
    """

    tile: Figure
    unusual: str = ""
    in_alert: bool | None = None
    crossing: str = ""
    late: str = ""
    left_out: bool = False
    overruled: bool = False
    judged: date | None = None  # the last day of the period that `in_alert` speaks of
    qualified: bool = False  # whether the verdict differs from what the report and its threshold suggest


def situation_extras(project: Project) -> Extras:
    """As of the project's forecast day."""
    tile, unusual, in_alert, crossing = Figure(tr("Against the usual"), tr("Cannot be told")), "", None, ""
    try:
        late = late_of(project)
    except UserError:
        return Extras(tile)
    judged, qualified = None, False
    with suppress(UserError):
        alerts = alerts_of(project, late.period.shifted(late.as_of, -8))
        tile, unusual = _tile(alerts), state_sentence(alerts)
        if (at := alerts.latest) is not None:
            in_alert, judged = bool(alerts.alert[at]), alerts.dates[at].item()
            qualified = bool(
                alerts.held_back[at] or (in_alert and alerts.observed[at] < alerts.threshold[at])
            )
        crossing = crossing_sentence(alerts, outlook_of(project), periods_ahead(project))
    sentence = late_sentence(late)
    return Extras(
        tile,
        unusual,
        in_alert,
        crossing,
        sentence,
        late.left_out,
        late.overruled and bool(sentence),
        judged,
        qualified,
    )


def situation_layers(project: Project, first: date, last: date) -> tuple[Layer, ...]:
    """The usual range of earlier seasons and the alert threshold, by the outlook's period, to draw under it."""
    layers: list[Layer] = []
    with suppress(UserError):
        period, history = periodic(late_of(project))
        if len(ends := period.calendar(first, last)):
            usual = channel(without_seasons(history, period, project.alerts.left_out), period, ends)
            if np.isfinite(usual.median).mean() >= _MOSTLY:
                layers.append(Band(ends, usual.low, usual.high, tr("Usual range"), GREY, 0.2))
        alerts = alerts_of(project, first)
        shown = (alerts.dates >= np.datetime64(first)) & (alerts.dates <= np.datetime64(period.end(last)))
        seasonal = alerts.method != "ears"  # whose threshold only trails the counts, far above them
        if seasonal and not alerts.period.daily and np.isfinite(alerts.threshold[shown]).any():
            layers.append(threshold_line(alerts, shown))
    return tuple(layers)


def threshold_line(alerts: Alerts, shown: np.ndarray) -> Line:
    label = tr("Alert threshold")
    return Line(alerts.dates[shown], alerts.threshold[shown], label, ALERT_COLOUR, dashed=True, width=1.5)


def _tile(alerts: Alerts) -> Figure:
    title = {"ears": tr("Against the recent level"), "fixed": tr("Against your threshold")}.get(
        alerts.method, tr("Against the usual")
    )
    if (at := alerts.latest) is None:
        return Figure(title, tr("Cannot be told"), tr("too few reports"))
    threshold = level_text(alerts.series, alerts.threshold[at])
    if alerts.held_back[at]:
        return Figure(title, tr("No alert"), tr("too few cases to judge by"))
    if alerts.period.daily and not (alerts.series.level or alerts.series.rate):  # beside tiles by the week
        detail = tr("threshold {threshold} a day", threshold=threshold)
    else:
        detail = tr("threshold {threshold}", threshold=threshold)
    if 0.1 < alerts.chance[at] < 0.9:
        return Figure(title, tr("Alert likely") if alerts.alert[at] else tr("Alert possible"), detail)
    return Figure(title, tr("In alert") if alerts.alert[at] else tr("No alert"), detail)
