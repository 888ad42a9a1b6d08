"""The Forecast section: the headline, its chart, and the figures behind it."""

import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from core.analysis.forecast.ensemble import by_weeks, member_figures
from core.analysis.forecast.members.models import LABELS
from core.analysis.forecast.members.signals import MEMBER_WEEKS
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.result import Forecast
from core.analysis.scoring import MEDIAN, bounds
from core.data.period import DAY
from core.data.series import Dates, Floats, Series
from core.progress import Progress, portion, silent
from core.project import Project
from core.sections.common import event_rules, per_period
from core.sections.disease import disease_table
from core.sections.situation.forecast import wording
from core.sections.situation.forecast.chart import axis_label, fan
from core.sections.situation.forecast.chosen import periods_ahead
from core.sections.situation.forecast.headline import Headline, headline_of
from core.sections.spec import INK, Block, Cell, Chart, Layer, Points, Rule, Section, Table, Text, period_cell
from core.text import words
from core.text.i18n import later, tr

_DAYS_SHOWN = 42
RANGES = (later("Forecast"), later("50% from"), later("50% to"), later("95% from"), later("95% to"))


def forecast_section(project: Project, progress: Progress = silent, around: date | None = None) -> Section:
    """The chart shows the months `around` a date, by default the as-of date."""
    headline = headline_of(project, portion(progress, 0, 1), around)
    outlook, periods, threshold = headline.outlook, periods_ahead(project), project.forecast.threshold
    periods = min(periods, outlook.span)
    sentences = [wording.coming_sentence(outlook, periods)]
    sentences += filter(None, [wording.unchecked_sentence(outlook)])
    if threshold is not None:
        sentences.append(wording.threshold_sentence(outlook, threshold))
    blocks: list[Block] = [Text(headline.sentence, "lead"), Text(" ".join(sentences))]
    blocks += [Text(note, "warning") for note in outlook.notes]
    if project.forecast.daily and outlook.series.period.daily:
        made = by_weeks(outlook, periods)
        chart, table = _daily_chart(project, headline, made, around), _daily_table(made)
    else:
        chart, table = headline.chart, _table(outlook, periods, threshold)
    blocks += [chart, Text(f"{headline.basis} {headline.record}"), table, _summary(outlook)]
    blocks += _members(project, outlook, min(periods, MEMBER_WEEKS))
    blocks.append(
        Text(
            tr(
                "The outlook uses no data after {date}. It was learned from many past epidemics, and reads "
                "this series and the growth of the file's other regions. The truth should fall inside the "
                "95% range about 19 times in 20. Counts alone cannot foresee a new variant, a change in "
                "testing or a new measure.",
                date=words.day(outlook.as_of),
            ),
            "note",
        )
    )
    return Section(tr("Forecast"), tuple(blocks))


def rounded(value: float) -> int:
    """To the two digits that a forecast deserves."""
    return int(float(f"{value:.2g}")) if value >= 100 else round(value)


def figure_cell(series: Series, value: float, exact: bool = False) -> Cell:
    """An estimate to two digits or, if `exact`, a report as it stands. A rate keeps its decimals."""
    if math.isnan(value):
        return None
    if series.rate:
        return float(f"{value:.{4 if exact else 2}g}")
    return round(value) if exact else rounded(value)


def reports(dates: Dates, values: Floats, as_of: date) -> list[Layer]:
    """The points that a forecast saw and, hollow, those that came after it."""
    seen = dates <= np.datetime64(as_of)
    layers: list[Layer] = [Points(dates[seen], values[seen], tr("Reported"))]
    if not seen.all():
        layers.append(Points(dates[~seen], values[~seen], tr("What happened next"), hollow=True, size=7))
    return layers


def range_cells(series: Series, quantiles: Floats) -> list[Cell]:
    figures = (quantiles[MEDIAN], *bounds(quantiles, 0.5), *bounds(quantiles))
    return [figure_cell(series, float(value)) for value in figures]


def _table(outlook: Outlook, periods: int, threshold: float | None) -> Table:
    series, period = outlook.series, outlook.period
    columns = [words.capital(period.noun), *RANGES, tr("Chance that it is the highest")]
    chances = [outlook.highest_at()]
    if threshold is not None:
        columns.append(tr("Above {threshold}", threshold=wording.typed_text(threshold)))
        chances.append(outlook.chances_above(threshold))
    rows = tuple(
        (
            period_cell(period, outlook.ends[ahead]),
            *range_cells(series, outlook.quantiles[ahead]),
            *(wording.chance_text(one[ahead]) for one in chances),
        )
        for ahead in range(periods)
    )
    return Table(axis_label(series, period), tuple(columns), rows)


def _summary(outlook: Outlook) -> Table:
    series, total = outlook.series, tr("Total")
    rows = {} if series.level else {total: outlook.total()}
    rows[tr("Highest month ahead") if outlook.period.unit == "month" else tr("Highest week ahead")] = (
        outlook.highest()
    )
    return Table(
        tr("The {span} to {date}", span=outlook.period.span(outlook.span), date=words.day(outlook.ends[-1])),
        (tr("Figure"), *RANGES),
        tuple((name, *range_cells(series, quantiles)) for name, quantiles in rows.items()),
    )


def _daily_chart(project: Project, headline: Headline, made: Forecast, around: date | None) -> Chart:
    series, centre = project.series, around or made.as_of
    first, last = max(centre - timedelta(_DAYS_SHOWN), series.first), centre + timedelta(len(made.days) + 1)
    shown = series.between(min(first, made.as_of - timedelta(7)), max(last, made.days[-1].item()))
    layers = (
        *fan(made.days, made.daily, tr("Forecast")),
        *(reports(*per_period(shown), made.as_of) if len(shown) > 1 else ()),
        *event_rules(project),
        Rule(made.as_of, tr("As of"), INK, handle="as_of"),
    )
    return replace(
        headline.chart,
        y_label=axis_label(series, DAY),
        layers=layers,
        x_label=tr("Date"),
        x_range=(first, last),
        period=DAY,
    )


def _daily_table(made: Forecast) -> Table:
    rows = tuple(
        (day, *range_cells(made.series, one)) for day, one in zip(made.days.tolist(), made.daily, strict=True)
    )
    return Table(axis_label(made.series, DAY), (tr("Date"), *RANGES), rows)


def _members(project: Project, outlook: Outlook, weeks: int) -> list[Block]:
    """What each member says, and the disease's figures that any of them used."""
    if not (found := member_figures(outlook, weeks)):
        return []
    members, weights = found
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (LABELS[name], words.formatted(weights[name].mean(), ".0%"), *map(rounded, values.tolist()))
        for name, values in members.items()
    )
    columns = (
        tr("Member"),
        tr("Weight"),
        *(tr("Week {number}", number=number) for number in range(1, weeks + 1)),
    )
    used: tuple[str, ...] = ("serial_mean", "serial_sd") if "renewal" in members else ()
    if "share" in members and outlook.series.indicator != "active":
        deaths = outlook.series.indicator == "deaths"
        used += ("onset_to_death_mean", "onset_to_death_sd") if deaths else ("onset_to_admission_mean",)
    table = Table(tr("What each member of the outlook says"), columns, rows)
    return [table, disease_table(project.disease, used)] if used else [table]
