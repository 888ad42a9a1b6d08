"""The counts against their alert threshold, the chance of crossing it, its record, and the regions in alert."""

from contextlib import suppress
from datetime import timedelta

import numpy as np

from core.analysis.alerts.monitor import Alerts
from core.analysis.alerts.regions import RegionAlerts
from core.analysis.alerts.settings import METHODS
from core.analysis.forecast.outlook import Outlook
from core.errors import UserError
from core.progress import Progress, portion, silent
from core.project import Project
from core.sections.common import event_rules, place
from core.sections.overview.alerts import regions_in_alert
from core.sections.situation.forecast.chart import axis_label, fan, joined
from core.sections.situation.forecast.chosen import late_of, outlook_of, periods_ahead
from core.sections.situation.forecast.fan import figure_cell
from core.sections.situation.surveillance.chosen import alerts_of
from core.sections.situation.surveillance.extras import ALERT_COLOUR, threshold_line
from core.sections.situation.surveillance.late import count_bars, late_blocks
from core.sections.situation.surveillance.wording import (
    crossing_sentence,
    definition,
    excess_text,
    level_text,
    method_sentence,
    state_sentence,
)
from core.sections.spec import Block, Chart, Layer, Line, Points, Section, Table, Text, period_cell
from core.text import words
from core.text.i18n import tr, trn

_SHOWN = {"day": 90, "week": 104, "month": 60}
_YEARS_LISTED = 10


def alerts_section(project: Project, progress: Progress = silent) -> Section:
    alerts, outlook = alerts_of(project), None
    with suppress(UserError):  # a series with no outlook still has its alerts
        outlook = outlook_of(project) if not alerts.period.daily else None
    state = state_sentence(alerts) or tr(
        "This method cannot judge the latest reports, as too few came before them. Choose another, or a fixed "
        "threshold."
    )
    blocks: list[Block] = [
        Text(tr("{place}. {sentence}", place=place(project), sentence=state), "lead"),
        _chart(project, alerts, outlook),
        *late_blocks(late_of(project)),
    ]
    crossing = crossing_sentence(alerts, outlook, periods_ahead(project)) if outlook else ""
    if sentences := " ".join(filter(None, (crossing, _record(alerts), method_sentence(alerts)))):
        blocks.append(Text(sentences))
    if len(project.dataset.peers(project.region)) > 1:
        blocks += region_blocks(project, regions_in_alert(project, portion(progress, 0.2, 1.0)))
    if np.isfinite(alerts.chance).any():
        blocks.append(_by_year(alerts))
    return Section(tr("Alerts"), (*blocks, Text(definition(alerts), "note")))


def region_blocks(project: Project, found: RegionAlerts) -> list[Block]:
    """How many regions are in alert, and their table, worst first."""
    count, judged, series = len(found.rows), len(found.judged), project.series
    text = trn(
        "{count} of {judged} regions is in alert.",
        "{count} of {judged} regions are in alert.",
        count,
        judged=judged,
    )
    blocks: list[Block] = [Text(text)] if judged else []
    if unjudged := len(found.states) - judged:
        lacking = trn(
            "{count} region has no recent report or no threshold, and is not judged.",
            "{count} regions have no recent report or no threshold, and are not judged.",
            unjudged,
        )
        blocks.append(Text(lacking, "note"))
    rows = tuple(
        (
            project.dataset.short_name(row.region),
            period_cell(row.period, row.when),
            tr("about {about}", about=words.count(row.observed))
            if row.estimated
            else figure_cell(series, row.observed, True),
            level_text(series, row.threshold),
            excess_text(row.above, row.threshold),
            tr(METHODS[row.method]),
        )
        for row in found.rows
    )
    columns = (tr("Region"), tr("Period"), tr("Count"), tr("Threshold"), tr("Above by"), tr("Method"))
    return [*blocks, Table(tr("Regions in alert, worst first"), columns, rows)] if rows else blocks


def _chart(project: Project, alerts: Alerts, outlook: Outlook | None) -> Chart:
    period, at = alerts.period, np.arange(len(alerts.dates))
    ahead = periods_ahead(project) if outlook else 0
    shown = (at >= alerts.past - _SHOWN[period.unit]) & (at < alerts.past + ahead)
    dates, flagged = alerts.dates[shown], shown & alerts.alert
    layers: list[Layer] = [
        *count_bars(dates, alerts.observed[shown], alerts.estimated[shown], late_of(project))
    ]
    if outlook:
        layers += fan(
            *joined(outlook.ends[:ahead], outlook.quantiles[:ahead], *outlook.history), tr("Forecast")
        )
    if np.isfinite(alerts.expected[shown]).any():
        layers.append(Line(dates, alerts.expected[shown], tr("Expected"), 2, width=1.2))
    if np.isfinite(alerts.threshold[shown]).any():
        layers.append(threshold_line(alerts, shown))
    if flagged.any():
        layers.append(
            Points(
                alerts.dates[flagged],
                alerts.estimated[flagged],
                tr("In alert"),
                ALERT_COLOUR,
                False,
                "diamond",
                8,
            )
        )
    margin = timedelta(round(0.6 * period.days))
    return Chart(
        tr("Alerts in {place}: {method}", place=place(project), method=tr(METHODS[alerts.method])),
        axis_label(alerts.series, period),
        (*layers, *event_rules(project)),
        words.capital(period.noun),
        x_range=(dates[0].item() - margin, dates[-1].item() + margin),
        period=period,
    )


def _record(alerts: Alerts) -> str:
    judged = np.isfinite(alerts.chance)
    if judged.sum() < 2:
        return ""
    return tr(
        "Since {first}, {alerts} of {span} were in alert ({share}).",
        first=alerts.period.name(alerts.dates[judged][0]),
        alerts=words.count(alerts.alert.sum()),
        span=alerts.period.span(judged.sum()),
        share=words.percent(alerts.alert.sum() / judged.sum()),
    )


def _by_year(alerts: Alerts) -> Table:
    judged = np.isfinite(alerts.chance)
    dates, alert = alerts.dates[judged], alerts.alert[judged]
    by_day = alerts.period.daily
    years = dates.astype("datetime64[Y]").astype(int) + 1970 if by_day else alerts.period.numbers(dates)[0]
    rows = tuple(
        (
            str(year),
            int((years == year).sum()),
            len(flagged := dates[alert & (years == year)]),
            period_cell(alerts.period, flagged[0]) if len(flagged) else None,
        )
        for year in np.unique(years)[::-1][:_YEARS_LISTED]
    )
    judged_title = {"day": tr("Days judged"), "week": tr("Weeks judged"), "month": tr("Months judged")}
    columns = (tr("Year"), judged_title[alerts.period.unit], tr("In alert"), tr("First alert"))
    return Table(tr("How often the threshold was crossed"), columns, rows)
