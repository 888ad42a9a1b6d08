"""How the files were read: one sentence, the totals, and what was left out."""

from collections.abc import Sequence

from core.data.columns.lexicon import PLACES
from core.data.columns.vocabulary import header_words
from core.data.dataset import Dataset
from core.data.disease import presets
from core.data.indicators import INDICATORS
from core.data.names import fold, is_total
from core.data.reading.roles import REASONS, role_name
from core.data.series import Series
from core.sections.spec import Block, Section, Table, Text
from core.text import words
from core.text.i18n import later, tr, trn

LEFT_OUT = ("skipped", "not-cases")  # the codes of the reader's notes on rows that were not counted
_MOST_TOTALS = 60
_SUBJECTS = {
    "day": later("Daily {what}"),
    "week": later("Weekly {what}"),
    "month": later("Monthly {what}"),
}


def main_series(dataset: Dataset) -> Series:
    """The one that the window opens on."""
    return dataset.get(dataset.whole or dataset.regions[0])


def reading_sentence(dataset: Dataset) -> str:
    """Such as "Weekly cases and deaths of 10 diseases in 40 districts, week 1 of 2019 to week 12 of 2024."."""
    period, labels = main_series(dataset).period, {fold(one.name): one.label for one in presets()}
    diseases = [labels.get(fold(name), name) for name in dataset.diseases]
    subject = tr(_SUBJECTS[period.unit], what=_counted(dataset))
    if diseases:
        named = (
            words.listed(diseases)
            if len(diseases) < 3
            else trn("{count} disease", "{count} diseases", len(diseases))
        )
        subject = tr("{counts} of {diseases}", counts=subject, diseases=named)
    return tr(
        "{counts} in {places}, {first} to {last}.",
        counts=subject,
        places=_places(dataset),
        first=period.name(min(one.dates[0] for one in dataset.series)),
        last=period.name(max(one.dates[-1] for one in dataset.series)),
    )


def _counted(dataset: Dataset) -> str:
    examples = {one.measure: one for one in dataset.series if not (one.stratum or one.counts_reports)}
    indicators = {one.indicator for one in examples.values()}
    names = [words.measure_name(indicator) for indicator in INDICATORS if indicator in indicators]
    others = [words.named(label) for label, one in examples.items() if not one.indicator]
    if len(names) + len(others) <= 4 or len(others) == 1:
        return words.listed([*names, *others])
    if not names:
        return words.abridged(others, 3)
    return words.listed(
        [*names, *[trn("{count} other measure", "{count} other measures", len(others))] * bool(others)]
    )


def _places(dataset: Dataset) -> str:
    lowest = [region for region in dataset.lowest_of(dataset.regions) if not is_total(region)] or [
        dataset.root
    ]
    if len(lowest) == 1:
        return words.region_name(lowest[0])
    columns = [
        c.name for source in dataset.sources for c in source.columns if c.role in ("region", "province")
    ]
    said = [header_words(name) for name in columns]
    if any(own & {"district", "distrito"} for own in said) and not any(own & PLACES[3] for own in said):
        return trn("{count} district", "{count} districts", len(lowest))
    return trn("{count} place", "{count} places", len(lowest))


def measure_roles(dataset: Dataset) -> dict[str, str]:
    """For the label of each measure, what a column of it was read as."""
    return {
        label: words.capital(one.noun)
        if one.indicator
        else tr("Rate or share")
        if one.rate
        else tr("Counts of its own")
        for label, one in {one.measure: one for one in dataset.series}.items()
    }


def totals(dataset: Dataset, region: str) -> list[tuple[Series, str]]:
    """Each series of a place that was read, the main one first, with its total or else its latest figure."""
    main, labels = dataset.get(region), {one.measure for one in dataset.series}
    others = [one for one in dataset.measures(region).values() if one is not main and one.measure in labels]
    return [(one, _total(one)) for one in (main, *others)]


def _total(series: Series) -> str:
    if series.rate:
        return tr("latest: {figure}", figure=f"{words.number(series.counts[-1])} {tr(series.unit)}".strip())
    if series.level:
        return tr("latest: {figure}", figure=words.count(series.counts[-1]))
    return words.count(series.counts[-1])


def doubts(dataset: Dataset) -> list[str]:
    return list(dict.fromkeys(note.message for note in dataset.notes if note.code == "guess"))


def rows_left_out(dataset: Dataset) -> list[str]:
    return list(dict.fromkeys(note.message for note in dataset.notes if note.code in LEFT_OUT))


def columns_left_out(dataset: Dataset) -> list[str]:
    """One line for each reason."""
    names: dict[str, dict[str, None]] = {}
    for column in (column for source in dataset.sources for column in source.columns if column.reason):
        names.setdefault(column.reason, {})[words.named(column.name)] = None
    return [
        tr("{names}: {reason}.", names=words.abridged(list(names[reason]), 8, 6), reason=tr(text))
        for reason, text in REASONS.items()
        if reason in names
    ]


def reading_section(dataset: Dataset, region: str | None = None) -> Section:
    """The totals are those of a region, or else of the whole."""
    region = region or main_series(dataset).region
    rows = tuple((words.capital(one.noun), total) for one, total in totals(dataset, region)[:_MOST_TOTALS])
    title = tr("Totals for {region}", region=words.region_name(region))
    blocks: list[Block] = [
        Text(reading_sentence(dataset), "lead"),
        Table(title, (tr("What is counted"), tr("Total")), rows),
    ]
    names = measure_roles(dataset)
    for source in dataset.sources:
        used = [(c.name, names.get(c.role) or role_name(c.role)) for c in source.columns if not c.reason]
        if used:
            blocks.append(Table(source.name, (tr("Column"), tr("Read as")), _abridged(used)))
    if left_out := [*rows_left_out(dataset), *columns_left_out(dataset)]:
        blocks += [Text(tr("Left out")), *(Text(line, "note") for line in left_out)]
    return Section(tr("How it was read"), (*blocks, *(Text(doubt, "warning") for doubt in doubts(dataset))))


def _abridged(used: Sequence[tuple[str, str]]) -> tuple[tuple[str, str], ...]:
    """Columns of one role, such as a year of dates across the top, share a row."""
    names: dict[str, list[str]] = {}
    for name, role in used:
        names.setdefault(role, []).append(name)
    return tuple((words.abridged(own, 4, 2), role) for role, own in names.items())
