"""The section Season's outlook: when it starts and peaks, how large it is, and how such outlooks have fared."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np

from core.analysis.alerts.seasons import watched
from core.analysis.forecast.basis import indicator_sentence
from core.analysis.forecast.observed import cadence_of
from core.analysis.forecast.outlook import Estimate, Outlook
from core.analysis.forecast.related.tree import MOST_REPLAYED_PLACES
from core.analysis.forecast.season.figures import SeasonOutlook, When, history_of, leading, season_outlooks
from core.analysis.forecast.season.record import Checked, season_record
from core.data.period import Period
from core.data.series import Series
from core.progress import Progress, silent
from core.project import Project
from core.sections.common import place, value_text
from core.sections.situation.forecast.chart import axis_label, fan, joined
from core.sections.situation.forecast.chosen import far_outlook_of, outlook_of, outlooks_for
from core.sections.situation.forecast.fan import RANGES, figure_cell, range_cells
from core.sections.situation.forecast.headline import record_tile
from core.sections.situation.forecast.wording import PASSED, chance_text, range_text
from core.sections.situation.surveillance.late import reported_bars
from core.sections.spec import INK, Block, Cell, Chart, Figure, Rule, Section, Table, Text, Tiles, period_cell
from core.text import words
from core.text.i18n import tr

_SHOWN_YEARS = 3
_CLEAR_DAYS = 200  # the widest likely span of a peak or a start that still names a time of year
_LIKELY = 0.5


def season_section(project: Project, progress: Progress = silent) -> Section:
    """Raises `UserError` with under three years of history."""
    outlook, left_out = far_outlook_of(project), project.alerts.left_out
    seasons = season_outlooks(outlook, left_out)
    season = leading(seasons)
    replays = outlooks_for(project, far=True, most_places=MOST_REPLAYED_PLACES)
    record = season_record(replays, outlook, season, left_out, progress)
    blocks: list[Block] = [
        Text(
            words.sentences(_size_sentence(project, season), _chances_sentence(outlook.series, season)),
            "lead",
        ),
        Tiles.of(_tiles(outlook, season, record)),
        *(Text(note, "warning") for note in (*outlook_of(project).notes, *_gaps(outlook, season))),
        _chart(project, outlook),
        *_orders(outlook),
        _seasons_table(outlook, seasons),
        *([_record_table(outlook, record)] if record else []),
        Text(words.sentences(_method(outlook.period), indicator_sentence(outlook)), "note"),
    ]
    return Section(tr("Season's outlook"), tuple(blocks))


def _size_sentence(project: Project, season: SeasonOutlook) -> str:
    series = project.series
    figures = {
        "place": place(project),
        "season": season.label,
        "about": value_text(series, season.size.value),
        "between": range_text(series, season.size),
    }
    if series.level:
        return tr("{place}: season {season} should peak at about {about} (95% range {between}).", **figures)
    text = tr(
        "{place}: expect about {about} {measure} in all in season {season} (95% range {between}).",
        measure=series.noun,
        **figures,
    )
    if not season.reported:
        return text
    return words.sentences(
        text, tr("That includes about {count} so far.", count=value_text(series, season.so_far))
    )


def _chances_sentence(series: Series, season: SeasonOutlook) -> str:
    if season.chances is None or season.usual is None:
        return tr("There are too few whole earlier seasons to say whether that is low, usual or high.")
    if not season.usual[1]:
        return tr(
            "Most earlier seasons had none. The chance of any is {chance}.",
            chance=chance_text(season.chances[2]),
        )
    low, usual, high = _shares(season.chances)
    return tr(
        "The chances are {low} for a low season, {usual} for a usual one ({between}) and {high} for a high one.",
        low=low,
        usual=usual,
        high=high,
        between=words.between(*(value_text(series, edge) for edge in season.usual)),
    )


def _shares(chances: Sequence[float]) -> list[str]:
    """In steps of 5% that add up to 100%, and never certain."""
    steps = np.floor(20 * np.array(chances))
    steps[np.argsort(steps - 20 * np.array(chances))[: int(20 - steps.sum())]] += 1
    return [chance_text(step / 20) for step in steps.tolist()]


def _time(period: Period, when: When) -> tuple[str, str]:
    """A time of year and its likely span."""
    early, middle, late = when
    if early == late:
        return period.name(middle), ""
    if (late - early).days > _CLEAR_DAYS:
        return "–", tr("no clear time of year")
    years = period.number(early)[0] != period.number(late)[0]
    between = tr("likely {early} to {late}", early=period.name(early, years), late=period.name(late, years))
    return tr("around {period}", period=period.name(middle)), between


def _onset(period: Period, season: SeasonOutlook) -> tuple[str, str]:
    if season.onset is None or season.onset_chance < _LIKELY:
        return "–", tr("no clear start")
    return _time(period, season.onset)


def _peak(period: Period, season: SeasonOutlook) -> tuple[str, str]:
    if not season.height.value:
        return "–", tr("no clear wave")
    if season.passed < PASSED:
        return _time(period, season.peak)
    return period.name(season.peak[1]), tr(
        "{passed} chance that it has passed", passed=chance_text(season.passed)
    )


def _about(series: Series, estimate: Estimate) -> tuple[str, str]:
    about = tr("about {about}", about=value_text(series, estimate.value))
    certain = value_text(series, estimate.low) == value_text(series, estimate.high)
    return about, "" if certain else range_text(series, estimate)


def _tiles(outlook: Outlook, season: SeasonOutlook, record: Sequence[Checked]) -> list[Figure]:
    series, period = outlook.series, outlook.period
    tiles = [
        Figure(tr("Onset"), *_onset(period, season)),
        Figure(tr("Peak month") if period.unit == "month" else tr("Peak week"), *_peak(period, season)),
        Figure(tr("Peak height"), *_about(series, season.height)),
        *([Figure(tr("Season's total"), *_about(series, season.total))] if season.total else []),
    ]
    if len(record) < 2:
        return [*tiles, Figure(tr("Track record here"), "–", tr("too little to tell by"))]
    miss, held = float(np.median([one.miss for one in record])), sum(one.held for one in record)
    return [*tiles, record_tile(miss, held, len(record))]


def _gaps(outlook: Outlook, season: SeasonOutlook) -> list[str]:
    if not season.unknown or season.total is None:
        return []
    span = outlook.period.span(season.unknown)
    return [tr("This season has no usable report for {span}, which its total lacks.", span=span)]


def _watched_ahead(outlook: Outlook) -> np.ndarray:
    return watched(outlook.period, history_of(outlook), outlook.ends)


def _chart(project: Project, outlook: Outlook) -> Chart:
    period, first = outlook.period, outlook.as_of - timedelta(365 * _SHOWN_YEARS)
    dates, margin = outlook.history.dates, timedelta(round(0.6 * period.days))
    quantiles = np.where(_watched_ahead(outlook)[:, None], outlook.quantiles, np.nan)
    layers = (
        *reported_bars(outlook, dates[dates >= np.datetime64(first)]),
        *fan(*joined(outlook.ends, quantiles, *outlook.history), tr("Forecast")),
        Rule(outlook.as_of, tr("As of"), INK),
    )
    return Chart(
        tr("Outlook for {place}, as of {date}", place=place(project), date=words.day(outlook.as_of)),
        axis_label(outlook.series, period),
        layers,
        words.capital(period.noun),
        x_range=(first, outlook.ends[-1].item() + margin),
        period=period,
    )


def _seasons_table(outlook: Outlook, seasons: Sequence[SeasonOutlook]) -> Table:
    series, period = outlook.series, outlook.period

    def both(figure: tuple[str, str]) -> str:
        return figure[1] if figure[0] == "–" else words.bracketed(*figure) if figure[1] else figure[0]

    def column(season: SeasonOutlook) -> dict[str, Cell]:
        cells: dict[str, Cell] = {
            tr("Covers"): words.between(period.name(season.ends[0]), period.name(season.ends[-1])),
            tr("Onset"): both(_onset(period, season)),
            tr("Peak"): both(_peak(period, season)),
            tr("Peak height"): both(_about(series, season.height)),
        }
        if season.total:
            cells[tr("Season's total")] = both(_about(series, season.total))
        if season.chances and season.usual and season.usual[1]:
            names = (
                tr("Chance of a low season"),
                tr("Chance of a usual season"),
                tr("Chance of a high season"),
            )
            cells |= zip(names, _shares(season.chances), strict=True)
        return cells

    columns = [column(season) for season in seasons]
    rows = tuple((name, *(cells[name] for cells in columns)) for name in columns[0])
    return Table(tr("Season by season"), (tr("Season"), *(season.label for season in seasons)), rows)


def _totals_table(outlook: Outlook) -> Table:
    """A span with no reported time of year has no row, since its total would read as no cases."""
    counted = _watched_ahead(outlook)
    outlook = replace(outlook, paths=outlook.paths * counted)
    spans = [round(outlook.span * share / 6) for share in (1, 2, 4, 6)]
    rows = tuple(
        (
            outlook.period.span(span),
            outlook.ends[span - 1].item(),
            *range_cells(outlook.series, outlook.total(span)),
        )
        for span in spans
        if counted[:span].any()
    )
    title = tr("New {measure} from now on, for orders", measure=outlook.series.noun)
    return Table(title, (tr("In the next"), tr("Up to"), *RANGES), rows)


def _orders(outlook: Outlook) -> list[Block]:
    if outlook.series.level:
        return []
    advice = tr(
        "Stock for the forecast runs short every other time; for the top of the 50% range, one time in 4; and for the "
        "top of the 95% range, one time in 40."
    )
    if not _watched_ahead(outlook).all():
        advice = words.sentences(advice, tr("The times of year that are never reported are in no total."))
    return [_totals_table(outlook), Text(advice)]


def _record_table(outlook: Outlook, record: Sequence[Checked]) -> Table:
    series, period = outlook.series, outlook.period
    rows = tuple(
        (
            one.said.label,
            figure_cell(series, one.said.size.value),
            range_text(series, one.said.size),
            figure_cell(series, one.size, exact=True),
            period_cell(period, one.said.peak[1]) if one.said.height.value else None,
            period_cell(period, one.peak) if one.size else None,
        )
        for one in record
    )
    columns = (
        tr("Season"),
        tr("Peak height expected") if series.level else tr("Total expected"),
        tr("95% range"),
        tr("What came"),
        tr("Peak expected"),
        tr("Peak came"),
    )
    return Table(tr("What would have been said at this time of earlier years"), columns, rows)


def _method(period: Period) -> str:
    return tr(
        "The first {near} are the forecast itself. Later periods rest on earlier seasons and on how far the present "
        "is from the usual. A usual season lies in the middle third of up to five whole earlier ones. "
        "The peak is higher than the forecast line, because it may come early or late. Weather, new strains, "
        "campaigns and changes in reporting are not foreseen.",
        near=period.span(cadence_of(period).span),
    )
