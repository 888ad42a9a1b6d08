"""The headline: what is coming, when the peak is and how high, and how far to trust that. All from one outlook."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from core.analysis.forecast.basis import basis
from core.analysis.forecast.observed import values_on
from core.analysis.forecast.outlook import Outlook, estimate_of
from core.analysis.forecast.record import Record
from core.analysis.forecast.settings import usual_span
from core.analysis.nowcast.wording import last_period, reported_places
from core.progress import Progress, silent
from core.project import Project
from core.sections.common import place, value_text
from core.sections.fit.answer import Figure
from core.sections.situation.forecast import wording
from core.sections.situation.forecast.chart import outlook_chart
from core.sections.situation.forecast.chosen import outlook_of, replay_of
from core.sections.spec import Chart
from core.text import words
from core.text.i18n import later, tr

_RECORD = later("Track record here")


@dataclass(frozen=True, eq=False)
class Headline:
    outlook: Outlook  # its `notes` are warnings about the data
    sentence: str  # the trend and the peak
    basis: str  # what the outlook rests on
    record: str  # how such forecasts have fared on this series; empty while that is being worked out
    # By name: last, coming, when, height, threshold (only where one was typed) and record.
    tiles: dict[str, Figure]
    chart: Chart


def headline_of(project: Project, progress: Progress = silent, around: date | None = None) -> Headline:
    """As of `chosen.forecast_day`. Raises `UserError` where there is no outlook.

    The partial result is the headline without its record. `around` holds the chart still under a drag.
    """
    outlook = outlook_of(project)
    sentence = f"{wording.trend_sentence(outlook, place(project))} {wording.peak_sentences(outlook)}"
    tiles, chart = outlook_tiles(outlook, project.forecast.threshold), outlook_chart(project, outlook, around)
    early = Headline(outlook, sentence, basis(outlook), "", tiles | {"record": Figure(_RECORD, "…")}, chart)

    def report(fraction: float, partial: object = None) -> None:
        progress(fraction, early)

    record = replay_of(project).record(outlook.as_of, report)
    tiles["record"] = _record_tile(record)
    return Headline(
        outlook, sentence, early.basis, wording.record_sentence(record, outlook.period), tiles, chart
    )


def outlook_tiles(outlook: Outlook, threshold: float | None = None) -> dict[str, Figure]:
    """Those of the headline's tiles that need no replay."""
    series, period, span = outlook.series, outlook.period, usual_span(outlook.period)
    coming = estimate_of(outlook.coming(span))
    tiles = {
        "last": _last_tile(outlook),
        "coming": Figure(
            wording.coming_title(series, period, span),
            tr("about {coming}", coming=value_text(series, coming.value)),
            wording.range_text(series, coming),
        ),
        **_peak_tiles(outlook),
    }
    if threshold is not None:
        tiles["threshold"] = Figure(
            tr("Above {threshold}", threshold=wording.typed_text(threshold)),
            tr("{chance} chance", chance=wording.chance_text(outlook.chance_above(threshold))),
            tr("in any of the next {span}", span=period.span(outlook.span)),
        )
    return tiles


def _last_tile(outlook: Outlook) -> Figure:
    series, period, (dates, values) = outlook.series, outlook.period, outlook.history
    known = np.flatnonzero(np.isfinite(values))
    title = tr("Last month") if period.unit == "month" else tr("Last week")
    if not len(known):
        return Figure(title, "–")
    if outlook.late and outlook.late.timed and (nowcast := last_period(outlook.late)):
        so_far = tr("{count} reported so far", count=nowcast.reported)
        return Figure(title, tr("about {about}", about=nowcast.about), so_far)
    last = int(known[-1])
    title = title if last == len(values) - 1 and not series.level else tr("Last report")
    when = (
        tr("to {date}", date=words.day(dates[last]))
        if series.period.unit == "day"
        else period.dated(dates[last])
    )
    when = words.day(dates[last]) if series.period.unit == "day" and series.kind == "level" else when
    if outlook.late and last == len(values) - 1 and (places := reported_places(outlook.late)):
        when = words.labelled(period.name(dates[last], year=False), places)
    (reported,) = values_on(series, period, dates[last : last + 1])
    return Figure(
        title, value_text(series, float(reported if reported == reported else values[last]), True), when
    )


def _peak_tiles(outlook: Outlook) -> dict[str, Figure]:
    series, period, peak = outlook.series, outlook.period, outlook.peak()
    monthly, passed = period.unit == "month", wording.chance_text(peak.passed)
    title = tr("Peak month") if monthly else tr("Peak week")
    if not peak.clear:
        highest = estimate_of(outlook.highest())
        about, between = (
            tr("about {highest}", highest=value_text(series, highest.value)),
            wording.range_text(series, highest),
        )
        ahead = tr("Highest of next {span}", span=period.span(outlook.span))
        return {"when": Figure(title, "–", tr("no clear wave")), "height": Figure(ahead, about, between)}
    so_far = wording.so_far_text(series, peak)
    basis = tr("as reported") if peak.as_reported else tr("with what is not yet reported")
    if peak.lull:
        return {
            "when": Figure(
                title,
                period.name(peak.so_far_on),
                tr("next wave after {period}", period=period.name(peak.lull, year=False)),
            ),
            "height": Figure(tr("Peak height"), so_far, basis),
        }
    if peak.when is None or peak.passed > wording.TO_COME:
        sure = peak.when is None or peak.passed >= wording.PASSED
        higher = (
            tr("could reach {high}", high=value_text(series, peak.height.high))
            if peak.height.high > peak.so_far
            else basis
        )
        return {
            "when": Figure(
                title if sure else tr("Highest month so far") if monthly else tr("Highest week so far"),
                period.name(peak.so_far_on),
                tr("{passed} chance that it has passed", passed=passed),
            ),
            "height": Figure(tr("Peak height") if sure else tr("Highest so far"), so_far, higher),
        }
    years = len({period.number(when)[0] for when in (outlook.as_of, *peak.when)}) > 1
    early, middle, late = (period.name(when, years) for when in peak.when)
    between = (
        tr("likely {early} to {late}", early=early, late=late)
        if peak.when[2] < outlook.ends[-1].item()
        else tr("likely {early} or later", early=early)
    )
    return {
        "when": Figure(title, tr("around {period}", period=middle), between),
        "height": Figure(
            tr("Peak height"),
            tr("about {height}", height=value_text(series, peak.height.value)),
            wording.range_text(series, peak.height),
        ),
    }


def _record_tile(record: Record) -> Figure:
    if record.soon is None or record.soon.checked < 3:
        return Figure(_RECORD, "–", tr("too little to tell by"))
    soon = record.soon
    return record_tile(soon.miss, round(soon.within_95 * soon.checked), soon.checked)


def record_tile(miss: float, held: int, checked: int) -> Figure:
    """From the median miss, and how many of the checked forecasts lay in their 95% range."""
    return Figure(
        _RECORD,
        tr("typically {miss:.0%} off", miss=miss),
        tr("range held {held} times in {checked}", held=held, checked=checked),
    )
