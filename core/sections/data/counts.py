"""The counts as they stand, what looks wrong in them, and what was changed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from core.data.dataset import Dataset
from core.data.places.tree import descend
from core.data.quality.edits import describe
from core.data.quality.findings import NOTED, Finding, find
from core.data.series import Dates, Floats, Series
from core.sections.common import event_rules, value_label
from core.sections.data.reading import reading_sentence
from core.sections.spec import (
    GREY,
    Block,
    Chart,
    Layer,
    Line,
    Mark,
    Points,
    Section,
    Span,
    Table,
    Text,
    period_cell,
)
from core.text import words
from core.text.i18n import later, tr, trn

if TYPE_CHECKING:
    from core.project import Project

_EXTENT = {
    "day": later("There are {count} daily reports of {measure} in {region}, from {first} to {last}."),
    "week": later("There are {count} weekly reports of {measure} in {region}, from {first} to {last}."),
    "month": later("There are {count} monthly reports of {measure} in {region}, from {first} to {last}."),
}
_MOST_FINDINGS = 25  # in a report, the latest ones


def _heights(series: Series, new: bool) -> Floats:
    """What is drawn. A first running total holds all that came before it, so it is no new count."""
    if not new or series.level:
        return series.counts
    return series.new if series.from_new or len(series) == 1 else np.append(np.nan, series.new[1:])


def _broken(series: Series, heights: Floats) -> tuple[Dates, Floats]:
    """A line that stops at each unreported period."""
    at = np.searchsorted(series.dates, series.unreported)
    return np.insert(series.dates, at, series.unreported), np.insert(heights, at, np.nan)


def data_chart(
    series: Series,
    findings: Sequence[Finding] = (),
    original: Series | None = None,
    new: bool = True,
    chosen: Finding | None = None,
    events: Sequence[Layer] = (),
) -> Chart:
    """A series with its findings marked. Where `original` differs, it is drawn hollow behind."""
    name = series.noun
    label = value_label(series) if series.level or new else tr("Total {measure}", measure=name)
    if new and not series.level and series.period.daily:
        label = tr("New {measure} in each report", measure=name)
    heights = _heights(series, new)
    layers: list[Layer] = [Line(*_broken(series, heights), colour=0, width=1.0, opacity=0.6)]
    if len(series.unreported):
        layers.append(
            Points(
                series.unreported, np.zeros(len(series.unreported)), tr("Not reported"), GREY, symbol="cross"
            )
        )
    if original is not None and original is not series:
        before, at = (
            _heights(original, new),
            np.searchsorted(series.dates, original.dates).clip(max=len(series) - 1),
        )
        changed = np.isfinite(before) & ((series.dates[at] != original.dates) | (heights[at] != before))
        if changed.any():
            layers.append(Points(original.dates[changed], before[changed], tr("As read"), GREY, hollow=True))
    shown = np.isfinite(heights)
    guessed = np.isin(series.dates, np.array([day for f in findings for day in f.estimates], "datetime64[D]"))
    layers.append(
        Points(series.dates[shown & ~guessed], heights[shown & ~guessed], tr("Reported"), 0, size=4.0)
    )
    if guessed.any():
        layers.append(Points(series.dates[guessed], heights[guessed], tr("Estimated"), 1, hollow=True))
    marked = shown & np.isin(
        series.dates, np.array([f.day for f in findings if f.kind != "weekday"], "datetime64[D]")
    )
    if marked.any():
        layers.append(
            Points(series.dates[marked], heights[marked], tr("Findings"), 1, symbol="diamond", size=9.0)
        )
    if chosen is not None and chosen.kind == "weekday":
        layers.append(Span(chosen.start, chosen.day))
    elif chosen is not None:
        height = np.nansum(heights[series.dates == np.datetime64(chosen.day)])
        layers.append(Mark(chosen.day, float(height)))
    return Chart(
        words.labelled(words.region_name(series.region), name),
        label,
        (*layers, *events),
        period=series.period,
    )


def reader_notes(dataset: Dataset, series: Series) -> list[str]:
    """What the reader said of a series or of all the data.  Some notes are among the findings instead."""
    about = (
        n for n in dataset.notes if n.region in ("", series.region) and n.measure in ("", series.measure)
    )
    return list(dict.fromkeys(note.message for note in about if note.code not in NOTED))


def data_section(project: "Project") -> Section:
    """The findings in the chosen series, the changes that bear on its region, and the reader's notes."""
    dataset, series = project.dataset, project.series
    findings = find(series, dataset.notes)
    within = {place.region for place in descend(dataset.places, series.region)}
    edits = [e for e in project.edits if e.region == series.region or (e.carry and e.region in within)]
    edits += [e for e in project.edits if e.kind == "no-cases" and e not in edits and e.day == series.last]
    count, guesses = len(findings), [f.message for f in findings if f.estimates]
    verdict = (
        trn("{count} thing in them may need a look.", "{count} things in them may need a look.", count)
        if count
        else tr("Nothing in them looks wrong.")
    )
    extent = tr(
        _EXTENT[series.period.unit],
        count=words.count(len(series)),
        measure=series.noun,
        region=words.region_name(series.region),
        first=series.period.name(series.first),
        last=series.period.name(series.last),
    )
    untouched = "" if edits or guesses else tr("The counts were used as they were read.")
    blocks: list[Block] = [Text(words.sentences(extent, verdict, untouched))]
    if dataset.simulated:
        blocks.append(Text(tr("These counts are simulated. They describe no real outbreak."), "warning"))
    blocks += [Text(message, "warning") for message in guesses]
    if findings or edits:
        as_read = project.unedited.find(series.region, series.measure)
        blocks.append(data_chart(series, findings, as_read, events=event_rules(project)))
    if findings:
        title = (
            tr("Findings")
            if count <= _MOST_FINDINGS
            else tr(
                "The latest {most_findings} of {count:,} findings", most_findings=_MOST_FINDINGS, count=count
            )
        )
        rows = tuple(
            (period_cell(series.period, f.day), f.title, f.message) for f in findings[-_MOST_FINDINGS:]
        )
        blocks.append(Table(title, (tr("Date"), tr("Finding"), tr("What was seen")), rows))
    if edits:
        blocks.append(
            Table(
                tr("Corrections and repairs made"),
                (tr("Date"), tr("Change")),
                tuple(
                    (period_cell(series.period, e.day), describe(e, dataset.find(e.region, e.measure)))
                    for e in edits
                ),
            )
        )
    blocks.append(
        Text(tr("The files were read as follows. {reading}", reading=reading_sentence(project.data)), "note")
    )
    blocks += [Text(note, "note") for note in reader_notes(dataset, series)]
    return Section(tr("Data quality"), tuple(blocks))
