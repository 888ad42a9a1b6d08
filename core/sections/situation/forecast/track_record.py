"""A replay of one past date, and the models ranked over many."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from core.analysis import backtest
from core.analysis.backtest import BASELINE, ENSEMBLE, Ranking, Replay, Said, label, outcomes, period_at
from core.analysis.forecast.members.models import LABELS, LEARNED
from core.analysis.forecast.observed import cadence_of
from core.analysis.forecast.record import Record, record_of
from core.analysis.forecast.settings import USUAL_WEEKS, usual_span
from core.analysis.scoring import MEDIAN, bounds
from core.data.series import Series
from core.errors import UserError
from core.progress import Progress, portion, silent
from core.project import Project
from core.sections.common import event_rules, place
from core.sections.situation.forecast import chart as drawn
from core.sections.situation.forecast.chosen import periods_ahead, replay_of
from core.sections.situation.forecast.fan import figure_cell
from core.sections.situation.forecast.wording import coming_title
from core.sections.spec import (
    GREY,
    INK,
    Band,
    Bars,
    Block,
    Cell,
    Chart,
    Layer,
    Line,
    Points,
    Rule,
    Section,
    Table,
    Text,
    cell_text,
    period_cell,
)
from core.text import words
from core.text.i18n import later, tr, trn

FEW_DATES = 8
_NAMED = {
    ENSEMBLE: later("the outlook"),
    BASELINE: later("the flat baseline"),
    LEARNED: later("the learned model"),
    "steady": later("the steady level"),
    "trend": later("the damped trend"),
    "wave": later("the bending wave"),
    "renewal": later("the renewal model"),
    "share": later("the delayed share of cases"),
}
_TITLE = later("Track record")
MOST_DATES = 156  # the latest, which the window and the report rank


def periods_scored(project: Project) -> int:
    return min(periods_ahead(project), USUAL_WEEKS)


def replay_date(project: Project) -> date:
    """The date that was chosen, brought within those that can be checked and, unless daily, to a period's end."""
    series = project.series
    period = period_at(series, series.last)
    wanted = project.forecast.replay or period.shifted(series.last, -periods_scored(project))
    within = max(
        min(wanted, period.shifted(series.last, -1)), series.first + timedelta(backtest.FEWEST_DAYS - 1)
    )
    return series.period.end(within - timedelta(int(series.period.days / 2)))


def curve_models(project: Project) -> tuple[str, ...]:
    if not project.forecast.curve_models or project.series.rate or project.series.period.unit == "month":
        return ()
    return (
        *backtest.CURVE_MODELS,
        *(name for name in backtest.SLOW_MODELS if name == project.settings.model),
    )


def track_record_section(
    project: Project, progress: Progress = silent, dragging: bool = False, around: date | None = None
) -> Section:
    """Partial results are the page without the curve models. While `dragging` they skip the replayed date.

    The chart shows the months `around` a date, by default the replayed one.
    """
    replay, weeks, models = replay_of(project), periods_scored(project), curve_models(project)
    dates, as_of = replay.dates(most=MOST_DATES), replay_date(project)
    quick = replay.rank(dates, weeks, progress=portion(progress, 0, 0.05 if models else 1))
    answers = answers_table(record_of([replay.answers(when) for when in dates], replay.series), replay.series)
    history = _history(project, replay, dates, weeks)

    def page(rankings: Sequence[Ranking], fitted: Sequence[str], progress: Progress = silent) -> Section:
        said: Said = {}
        try:
            said = replay.said(as_of, fitted, progress)
            figures: Block = _replay_table(replay, as_of, said, weeks)
        except UserError as error:
            figures = Text(str(error), "warning")
        chart = _replay_chart(project, as_of, said, around or as_of)
        lead, *tables = ranking_blocks(rankings, place(project), replay.series)
        return Section(_TITLE, (lead, chart, answers, *tables, figures, history, Text(_SMALL_PRINT, "note")))

    if not models:
        return page([quick], ())
    so_far = page([quick], ())

    def report(fraction: float, partial: object = None) -> None:
        progress(0.05 + 0.95 * fraction, None if dragging else so_far)

    rankings = with_curves(replay, quick, dates, weeks, models, lambda done, _=None: report(0.9 * done))
    return page(rankings, () if dragging else models, lambda done, _=None: progress(0.9 + 0.1 * done))


def with_curves(
    replay: Replay,
    quick: Ranking,
    dates: Sequence[date],
    weeks: int,
    models: Sequence[str],
    progress: Progress,
) -> list[Ranking]:
    """One ranking if the curve models can be refitted on all the dates, else a second on some of them."""
    full = replay.rank(backtest.spread_out(dates), weeks, models, progress)
    if not any(one.name in models for one in full.standings):
        return [quick]
    return [full] if full.dates == quick.dates else [quick, full]


def ranking_blocks(rankings: Sequence[Ranking], where: str, series: Series) -> list[Block]:
    """The sentence that says which model has done best, and a table for each ranking."""
    blocks: list[Block] = [Text(_verdict(rankings, where), "lead")]
    for number, ranking in enumerate(rankings):
        first, last = (words.day(ranking.dates[index]) for index in (0, -1))
        count = len(ranking.dates)
        if first == last:
            title = (
                tr("With the fitted models, on {first}", first=first)
                if number
                else tr("Ranking on {first}", first=first)
            )
        elif number:
            title = tr(
                "With the fitted models, on {count} dates from {first} to {last}",
                count=count,
                first=first,
                last=last,
            )
        else:
            title = tr("Ranking on {count} dates from {first} to {last}", count=count, first=first, last=last)
        unit, ahead = (
            words.capital(period_at(series, series.last).noun),
            len(ranking.standings[0].relative_by_week),
        )
        by_week = [f"{unit} {number}" for number in range(1, ahead + 1)] if ahead > 1 else []
        columns = (
            tr("Model"),
            tr("Against baseline"),
            tr("Score"),
            tr("Error"),
            tr("In 50% range"),
            tr("In 95% range"),
            *by_week,
        )
        rows = tuple(
            (
                label(one.name),
                _ratio(one.relative),
                float(f"{one.score:.3g}"),
                float(f"{one.error:.3g}"),
                words.formatted(one.within_50, ".0%"),
                words.formatted(one.within_95, ".0%"),
                *map(_ratio, one.relative_by_week[: len(by_week)]),
            )
            for one in ranking.standings
        )
        blocks.append(Table(title, columns, rows))
    return blocks


def answers_table(record: Record, series: Series) -> Table:
    """How the headline's answers fared."""
    period = period_at(series, series.last)
    span = period.span(cadence_of(period).span)
    tallies = (
        (coming_title(series, period, usual_span(period)), record.soon),
        (tr("Total of the next {span}", span=span), record.total),
        (tr("Highest of the next {span}", span=span), record.highest),
    )
    rows: list[tuple[Cell, ...]] = [
        (
            name,
            one.checked,
            words.formatted(one.miss, ".0%"),
            words.formatted(one.within_50, ".0%"),
            words.formatted(one.within_95, ".0%"),
        )
        for name, one in tallies
        if one
    ]
    if record.timing is not None and record.passed_right is not None:
        rows.append((tr("When the highest comes"), record.timed, period.span(record.timing), None, None))
        rows.append(
            (
                tr("Whether the peak has passed"),
                record.timed,
                tr("wrong {passed_right:.0%} of the time", passed_right=1 - record.passed_right),
                None,
                None,
            )
        )
    columns = (tr("Answer"), tr("Times checked"), tr("Typical miss"), tr("In 50% range"), tr("In 95% range"))
    return Table(tr("How the outlook's answers fared"), columns, tuple(rows))


_SMALL_PRINT = later(
    "The score is the weighted interval score, which counts both how far a forecast was off and "
    "how wide its range was. Lower is better, and below 1 against the baseline beats repeating "
    "the last figure. The error is the average miss of the central figure. Each forecast saw "
    "only the data up to its own date, but as that data stands today, with any later revisions. "
    "Fitted models use their default settings on the wave then under way; SEIT and SIRD with a "
    "lockdown are slow, and take part when chosen as the model."
)


def _ratio(value: float | None) -> Cell:
    return None if value is None else round(value, 2)


def _verdict(rankings: Sequence[Ranking], where: str) -> str:
    ranking = rankings[0]
    best, outlook = ranking.standings[0], ranking.of(ENSEMBLE)
    dates = trn("{count} past date", "{count} past dates", len(ranking.dates))
    if best.name == BASELINE or best.relative is None:
        sentences = [
            tr(
                "In {where}, no model has done better than the flat baseline over {dates}.",
                where=where,
                dates=dates,
            )
        ]
    else:
        sentences = [
            tr(
                "In {where}, {model} has done best over {dates}, with a score {relative:.0%} better than the "
                "flat baseline's.",
                where=where,
                model=_named(best.name),
                dates=dates,
                relative=1 - best.relative,
            )
        ]
    if best.name != ENSEMBLE and outlook and outlook.relative is not None:
        change = abs(1 - outlook.relative)
        sentences.append(
            tr("The outlook scored {change:.0%} better than the baseline.", change=change)
            if outlook.relative <= 1
            else tr("The outlook scored {change:.0%} worse than the baseline.", change=change)
        )
    if len(rankings) > 1 and (rival := rankings[1].standings[0].name) in backtest.MODELS:
        sentences.append(
            tr(
                "On the {count} dates on which it was tried, {model} led.",
                count=len(rankings[1].dates),
                model=_named(rival),
            )
        )
    if len(ranking.dates) < FEW_DATES:
        sentences.append(tr("That is too few dates to be sure."))
    return " ".join(sentences)


def _named(name: str) -> str:
    if name in backtest.MODELS:
        return tr("the fitted {label} model", label=backtest.MODELS[name].label)
    return tr(_NAMED[name])


def _replay_chart(project: Project, as_of: date, said: Said, around: date) -> Chart:
    series, ahead = project.series, periods_scored(project)
    period = period_at(series, as_of)
    page = max(int(((around - series.first).days / period.days - 4) // 16), 0)  # the view moves on in pages
    first = series.first + timedelta(round(16 * page * period.days))
    last = min(
        first + timedelta(round(25 * period.days)), series.last + timedelta(round((ahead - 1) * period.days))
    )
    dates, values = drawn.by_period(series, period, first, last)
    ends = period.following(as_of, np.arange(1, ahead + 1))
    ceiling = 2.5 * max(
        np.nan_to_num(values).max(initial=0), said[ENSEMBLE][:ahead, MEDIAN].max() if said else 0
    )
    seen = dates < ends[0]
    layers: list[Layer] = [Bars(dates[seen], values[seen], tr("Reported"), GREY, 0.55)]
    for colour, (name, quantiles) in enumerate(said.items()):
        x, joined = drawn.joined(ends, quantiles[:ahead], dates, values)
        if name == ENSEMBLE:
            layers += drawn.fan(x, joined, label(name))
        else:  # a model that runs away leaves the chart; the table has its figures
            median = np.where(joined[:, MEDIAN] <= ceiling, joined[:, MEDIAN], np.nan)
            shade = GREY if name == BASELINE else 1 + (colour - 1) % 7
            layers.append(Line(x, median, label(name), shade, dashed=name not in LABELS, width=1.3))
    later = ~seen & np.isfinite(values)
    layers += [
        Points(dates[later], values[later], tr("What happened next"), hollow=True, size=7),
        *event_rules(project),
        Rule(as_of, tr("As of"), INK, handle="replay"),
    ]
    margin = timedelta(round(0.6 * period.days))
    return Chart(
        tr("What each model would have said on {date}", date=words.day(as_of)),
        drawn.axis_label(series, period),
        tuple(layers),
        words.capital(period.noun),
        x_range=(first - margin, last + margin),
        period=period,
    )


def _replay_table(replay: Replay, as_of: date, said: Said, ahead: int) -> Table:
    series = replay.series
    period = period_at(series, as_of)
    happened = (figure_cell(series, value, exact=True) for value in outcomes(series, as_of, ahead).tolist())
    rows: list[tuple[Cell, ...]] = [
        (label(name), *(figure_cell(series, value) for value in one[:ahead, MEDIAN].tolist()))
        for name, one in said.items()
    ]
    ends = (cell_text(period_cell(period, end)) for end in period.following(as_of, np.arange(1, ahead + 1)))
    title = tr(
        "{series}, as forecast on {date}", series=drawn.axis_label(series, period), date=words.day(as_of)
    )
    return Table(title, (tr("Model"), *ends), ((tr("What happened"), *happened), *rows))


def _history(project: Project, replay: Replay, dates: Sequence[date], periods: int) -> Chart:
    series, ahead = replay.series, min(periods, 2)
    period = period_at(series, dates[0])
    made = {when: replay.said(when)[ENSEMBLE][ahead - 1] for when in dates}
    origins = period.calendar(dates[0], dates[-1])
    quantiles = np.array([made.get(when, made[dates[0]] * np.nan) for when in origins.tolist()])
    x = period.following(dates[0], ahead + np.arange(len(origins)))
    ends, values = drawn.by_period(series, period, period.shifted(dates[0], -2), series.last)
    layers: tuple[Layer, ...] = (
        Band(x, *bounds(quantiles), tr("95% range")),
        Line(x, quantiles[:, MEDIAN], label(ENSEMBLE)),
        Points(ends[np.isfinite(values)], values[np.isfinite(values)], tr("Reported"), size=4),
        *event_rules(project),
    )
    title = tr("Every forecast that the outlook would have made {span} ahead", span=period.span(ahead))
    return Chart(title, drawn.axis_label(series, period), layers, words.capital(period.noun), period=period)
