"""This season over the earlier ones, with the usual range behind it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from core.analysis.alerts.channel import channel
from core.analysis.alerts.monitor import periodic
from core.analysis.alerts.seasons import (
    Season,
    season_places,
    season_start,
    season_years,
    seasons_in,
    without_seasons,
)
from core.analysis.nowcast.late import Late
from core.data.period import Period
from core.data.series import Dates, Floats, Reports
from core.errors import UserError
from core.progress import Progress, silent
from core.project import Project
from core.sections.common import place, value_text
from core.sections.situation.forecast.chart import axis_label
from core.sections.situation.forecast.chosen import late_of
from core.sections.situation.forecast.fan import figure_cell
from core.sections.situation.surveillance.late import late_blocks
from core.sections.spec import (
    GREY,
    Band,
    Block,
    Cell,
    Chart,
    Layer,
    Line,
    Points,
    Section,
    Table,
    Text,
    period_cell,
)
from core.text.i18n import later, tr

_DRAWN = 10  # earlier seasons

# By whether the series is a level, and whether there is just one earlier season.
_SO_FAR = {
    (True, True): later(
        "Season {season} has averaged {value} so far, against {usual} by this point of the one earlier season."
    ),
    (True, False): later(
        "Season {season} has averaged {value} so far, against a usual {usual} by this point. It is ahead of "
        "{above} of the {count} earlier seasons."
    ),
    (False, True): later(
        "Season {season} has had {value} so far, against {usual} by this point of the one earlier season."
    ),
    (False, False): later(
        "Season {season} has had {value} so far, against a usual {usual} by this point. It is ahead of {above} "
        "of the {count} earlier seasons."
    ),
}


def seasons_of(project: Project) -> tuple[Season, ...]:
    """Up to the forecast day, oldest first, with late reports allowed for."""
    period, history = _history(late_of(project))
    return seasons_in(history, period, _start(project), project.alerts.left_out)


def _start(project: Project) -> int:
    period, history = periodic(late_of(project))
    return season_start(history, period)


def _history(late: Late) -> tuple[Period, Reports]:
    period, history = periodic(late)
    values, draws = history.values.copy(), late.draws_on(period, history)
    values[len(values) - draws.shape[1] :] = np.median(draws, axis=0)
    return period, history._replace(values=np.where(late.set_aside(history.dates), np.nan, values))


def seasons_section(project: Project, progress: Progress = silent) -> Section:
    late, seasons, left_out = late_of(project), seasons_of(project), project.alerts.left_out
    period, history = _history(late)
    if not seasons:
        raise UserError(
            tr("There is not one whole week or month of reports yet, so there is no season to show.")
        )
    *earlier, now = seasons
    usual = [season for season in earlier if season.year not in left_out]
    blocks: list[Block] = [
        Text(
            tr("{place}: {sentence}", place=place(project), sentence=_compared(late, now, usual)),
            "lead",
        ),
        _chart(project, period, history, now, usual),
        *late_blocks(late),
        _table(late, period, seasons, left_out),
    ]
    start = period.name(_calendar(period, now)[0], year=False)
    method = tr(
        "Seasons start in {start}, a quiet time of the year here. The usual range is the middle half of the same "
        "time of year in up to five earlier seasons, and needs three. The onset is when the run up to the peak "
        "passed a quarter of the way from a usual season's low to its peak.",
        start=start,
    )
    return Section(tr("Seasons"), (*blocks, Text(method, "note")))


def _compared(late: Late, now: Season, usual: list[Season]) -> str:
    """The season so far against the same periods of each earlier one that has nearly all of them."""
    series, known = late.series, np.isfinite(now.values)
    places, pairs = now.places[known], []
    for season in usual:
        theirs = _on(season, places)
        if (both := np.isfinite(theirs)).mean() >= 0.9:
            pairs.append((now.values[known][both].mean(), theirs[both].mean()))
    if not pairs:
        return tr("No earlier season covers the same part of the year as {season}.", season=now.label)
    ours, theirs = np.array(pairs).T
    size = 1 if series.level else known.sum()
    value = value_text(
        series, float(now.values[known].mean() * size), exact=not (series.level or late.nowcast)
    )
    figures = {
        "season": now.label,
        "value": tr("about {about}", about=value) if late.nowcast else value,
        "usual": value_text(series, float(np.median(theirs) * size)),
        "above": int((ours > theirs).sum()),
    }
    return tr(_SO_FAR[series.level, len(pairs) == 1], count=len(pairs), **figures)


def _on(season: Season, places: Floats) -> Floats:
    """A season's values at some places. Where it has no week 53, that lies between its neighbours."""
    return np.interp(places, season.places, season.values, left=np.nan, right=np.nan)


def _calendar(period: Period, season: Season) -> Dates:
    """The last day of every period of a season, reported or not."""
    around = period.following(season.dates[0], np.arange(-54, 55))
    return around[season_years(period, around, season.start) == season.year]


def _chart(project: Project, period: Period, history: Reports, now: Season, usual: list[Season]) -> Chart:
    """On the dates of the present season, to which the earlier ones are moved."""
    ends = _calendar(period, now)
    places = season_places(period, ends, now.start)
    ranges = channel(without_seasons(history, period, project.alerts.left_out, now.start), period, ends)
    layers: list[Layer] = []
    if np.isfinite(ranges.median).any():
        layers.append(Band(ends, ranges.low, ranges.high, tr("Usual range"), 2, 0.25))
    for season in usual[-_DRAWN:-1]:
        label = tr("Earlier seasons") if season is usual[-2] else ""
        layers.append(Line(ends, _on(season, places), label, GREY, width=1.0, opacity=0.6))
    layers += [Line(ends, _on(season, places), season.label, 4, width=1.5) for season in usual[-1:]]
    layers += [
        Line(now.dates, now.values, now.label, 0, width=3.0),
        Points(now.dates, now.values, "", 0, size=4),
    ]
    return Chart(
        tr("Season {season} in {place}, over the earlier ones", season=now.label, place=place(project)),
        axis_label(project.series, period),
        tuple(layers),
        tr("Month") if period.unit == "month" else tr("Week"),
        x_range=(ends[0].item(), ends[-1].item()),
        period=period,
    )


def _table(late: Late, period: Period, seasons: tuple[Season, ...], left_out: tuple[int, ...]) -> Table:
    series, reported = late.series, periodic(late)[1]

    def cell(value: float, season: Season, of: Callable[[Floats], Any], exact: bool = True) -> Cell:
        """As reported, or marked where it holds an estimate of reports to come."""
        own = reported.values[np.isin(reported.dates, season.dates[np.isfinite(season.values)])]
        if series.level or not len(own) or np.isclose(of(own), value):
            return figure_cell(series, value, exact)
        return tr("about {about}", about=value_text(series, value))

    def remark(season: Season) -> str:
        if season.year in left_out:
            return tr("left out")
        known = int(np.isfinite(season.values).sum())
        if known >= len(_calendar(period, season)):
            return ""
        if season is seasons[-1]:
            return tr("so far")
        return tr("{span} reported", span=period.span(known))

    rows = tuple(
        (
            season.label,
            period_cell(period, season.onset) if season.onset else None,
            period_cell(period, season.peak) if season.height else None,
            cell(season.height, season, np.nanmax),
            cell(
                float(np.nanmean(season.values)) if series.level else season.total,
                season,
                np.nansum,
                not series.level,
            ),
            remark(season),
        )
        for season in reversed(seasons)
    )
    total = tr("Mean") if series.level else tr("Total")
    return Table(
        tr("Each season"), (tr("Season"), tr("Onset"), tr("Peak"), tr("Height"), total, tr("Remark")), rows
    )
