"""The answer at a glance, for the window's first screen and the bulletin: one sentence, key figures and a chart."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from core.analysis.forecast.outlook import STEEP, Outlook
from core.data.disease import disease_of
from core.data.indicators import MEASURES, noun
from core.data.names import squashed
from core.progress import Progress, silent
from core.project import Project
from core.sections.common import place
from core.sections.data.counts import data_chart
from core.sections.situation.forecast import wording
from core.sections.situation.forecast.chosen import chosen_day
from core.sections.situation.forecast.headline import Headline, headline_of
from core.sections.situation.surveillance.extras import Extras, situation_extras, situation_layers
from core.sections.spec import Block, Chart, Figure, Section, Text, Tiles
from core.text import words
from core.text.i18n import english, later, tr

_SUSPECT, _LEAST_HISTORY, _LEAST_SUSPECT = 5, 8, 200  # times the highest of so many periods, and a count
# By the course, and by whether the latest period is in alert: not known, no, yes.
_SENTENCES = {
    "rising fast": (
        later("{subject} in {place}: expected to rise fast."),
        later("{subject} in {place}: expected to rise fast, but below the alert threshold for {period}."),
        later("{subject} in {place}: expected to rise fast, and above the alert threshold for {period}."),
    ),
    "rising": (
        later("{subject} in {place}: expected to rise."),
        later("{subject} in {place}: expected to rise, but below the alert threshold for {period}."),
        later("{subject} in {place}: expected to rise, and above the alert threshold for {period}."),
    ),
    "steady": (
        later("{subject} in {place}: no clear rise or fall is expected."),
        later(
            "{subject} in {place}: no clear rise or fall is expected, and below the alert threshold for {period}."
        ),
        later(
            "{subject} in {place}: no clear rise or fall is expected, but above the alert threshold for {period}."
        ),
    ),
    "risen": (
        later("{subject} in {place}: rising, and it is too early to say when that will stop."),
        later("{subject} in {place}: rising, though below the alert threshold for {period}."),
        later("{subject} in {place}: rising, and above the alert threshold for {period}."),
    ),
    "jumped": (
        later("{subject} in {place}: a sharp rise, which is expected to ease."),
        later(
            "{subject} in {place}: a sharp rise, though below the alert threshold for {period}. It is expected to ease."
        ),
        later(
            "{subject} in {place}: a sharp rise, to above the alert threshold for {period}. It is expected to ease."
        ),
    ),
    "falling": (
        later("{subject} in {place}: expected to fall."),
        later("{subject} in {place}: expected to fall, and below the alert threshold for {period}."),
        later("{subject} in {place}: expected to fall, but above the alert threshold for {period}."),
    ),
}


@dataclass(frozen=True, eq=False)
class Situation:
    headline: Headline
    sentence: str
    peak: str  # in a few sentences, with where a young outbreak would go unchecked
    tiles: dict[str, Figure]  # the headline's, and "usual"
    chart: Chart
    warnings: tuple[str, ...]
    extras: Extras

    @property
    def outlook(self) -> Outlook:
        return self.headline.outlook


def subject(project: Project) -> str:
    """What is followed, with its disease where its own name does not say that."""
    series, disease = project.series, project.disease
    named = disease_of(project.dataset, project.region, project.measure)
    chosen = disease.known and not (disease.assumed and disease.name != named.name)
    name = disease.label if chosen and (named.known or not series.disease) else series.disease
    if not name or series.counts_reports:
        return words.capital(series.noun)
    if series.measure in MEASURES:
        return words.capital(noun(series.indicator, name))
    says_it = bool(series.disease) and squashed(series.disease) in squashed(
        english(series.noun) + series.measure
    )
    return words.capital(series.noun if says_it else words.bracketed(series.noun, name))


def situation_of(project: Project, progress: Progress = silent, around: date | None = None) -> Situation:
    """Raises `UserError` where there is no outlook. The partial result lacks only the track record."""
    early: list[Situation] = []

    def report(fraction: float, partial: object = None) -> None:
        if isinstance(partial, Headline) and not early:
            early.append(_situation(project, partial))
        progress(fraction, early[0] if early else None)

    return _situation(project, headline_of(project, report, around))


def _course(outlook: Outlook) -> str:
    """The outlook's trend. A steep rise that was seen comes first, unless more of it is expected."""
    if outlook.trend == "rising":
        return "rising fast" if np.median(outlook.paths[:, 1]) > STEEP * outlook.latest + 1 > 1 else "rising"
    if outlook.jump:
        return "jumped" if wording.will_ease(outlook) else "risen"
    return outlook.trend


def opening_sentence(project: Project, outlook: Outlook, extras: Extras) -> str:
    """The course and the alert. One that is held back, or rests on an estimate, has its own sentence."""
    if quiet := outlook.quiet_before:
        first = tr(
            "{subject} in {place}: reported in {period}, after {span} with none.",
            subject=subject(project),
            place=place(project),
            period=outlook.period.name(outlook.history.dates[-1]),
            span=outlook.period.span(quiet),
        )
        return words.sentences(first, extras.unusual)
    # No alarm against the last few days is no comfort: a steady rise never raises one.
    untold = extras.qualified or (project.series.period.daily and not extras.in_alert)
    sentence = _SENTENCES[_course(outlook)][(None, False, True).index(None if untold else extras.in_alert)]
    period = project.series.period.name(extras.judged or outlook.as_of)
    opening = tr(sentence, subject=subject(project), place=place(project), period=period)
    return words.sentences(opening, extras.unusual) if extras.qualified else opening


def _slip(outlook: Outlook) -> str:
    """A warning where the last report is so far above all before it that it may be a slip."""
    if not outlook.jump or len(outlook.course) < _LEAST_HISTORY:
        return ""
    if outlook.jump[1] < max(_SUSPECT * np.nanmax(outlook.course[-_LEAST_HISTORY:-1]), _LEAST_SUSPECT):
        return ""
    return tr("The last report is many times those before it. Check that it is no typing error or backlog.")


def silence(project: Project) -> str:
    """A warning where the place has not reported for the latest period, and others have."""
    series, dataset = project.series, project.dataset
    whole = dataset.find(dataset.whole, project.measure) if dataset.whole else None
    if (
        whole is None
        or chosen_day(project)
        or series.period.end(whole.last) <= series.period.end(series.last)
    ):
        return ""
    return tr(
        "{place} has not reported for {period}. These figures end with {last}.",
        place=place(project),
        period=whole.period.name(whole.last),
        last=series.period.name(series.last),
    )


def _situation(project: Project, headline: Headline) -> Situation:
    outlook, extras, chart = headline.outlook, situation_extras(project), headline.chart
    first, last = chart.x_range or (project.series.first, project.series.last)
    assert isinstance(first, date) and isinstance(last, date)
    return Situation(
        headline,
        opening_sentence(project, outlook, extras),
        words.sentences(wording.unchecked_sentence(outlook), wording.peak_sentences(outlook)),
        headline.tiles | {"usual": extras.tile},
        replace(chart, layers=(*situation_layers(project, first, last), *chart.layers)),
        tuple(dict.fromkeys(filter(None, (silence(project), _slip(outlook), extras.late, *outlook.notes)))),
        extras,
    )


def situation_section(situation: Situation) -> Section:
    """As the window shows it."""
    names = ("last", "usual", "coming", "when", "height", "threshold", "record")
    blocks: tuple[Block, ...] = (
        Text(situation.sentence, "headline"),
        Tiles.of([situation.tiles[name] for name in names if name in situation.tiles]),
        *(Text(warning, "warning") for warning in situation.warnings),
        situation.chart,
        Text(
            words.sentences(situation.peak, situation.headline.basis, situation.extras.crossing),
            "note",
        ),
    )
    return Section(tr("Situation"), blocks)


def counts_section(project: Project, why: str) -> Section:
    """Where there is no outlook, the counts are still shown, under the reason."""
    return Section(tr("Situation"), (Text(why, "lead"), data_chart(project.series)))
