"""Every region in one table."""

import math
from collections.abc import Sequence

from core.analysis.forecast.settings import usual_span
from core.analysis.overview.rows import SPARK_PERIODS, Row
from core.analysis.overview.survey import survey
from core.analysis.trust import VERDICTS
from core.data.period import Period
from core.progress import Progress, silent
from core.project import Project
from core.sections.common import value_text
from core.sections.overview.alerts import alert_cell, late_notes, latest_alerts
from core.sections.situation.forecast.fan import figure_cell
from core.sections.situation.forecast.wording import (
    chance_text,
    coming_title,
    is_to_come,
    peak_cell,
    range_text,
    so_far_text,
    typed_text,
)
from core.sections.spec import Block, Cell, Section, Table, Text
from core.text import words
from core.text.i18n import later, tr, trc, trn

_NAMED = 5
_TRENDS = {
    "rising": later("rising"),
    "steady": later("steady"),
    "falling": later("falling"),
    "unclear": later("unclear"),
    "none reported": later("none reported"),
}
NO_POPULATION = later("A rate needs the population: open a table of populations together with the counts.")


def levels_of(project: Project) -> list[tuple[str, ...]]:
    """The sets of places that the table can show, each of one level. The last is shown unless another is chosen."""
    dataset = project.dataset
    whole = [(dataset.root,)] if dataset.whole else []
    levels = [*whole, *dataset.levels(dataset.root)]
    around = dataset.peers(project.region)
    return (
        levels if around in levels or project.region in dataset.groups else [*levels[:-1], around, levels[-1]]
    )


def rows_of(
    project: Project, regions: Sequence[str], progress: Progress = silent, fits: bool = True
) -> tuple[Row, ...]:
    threshold = project.forecast.threshold
    return survey(
        project.dataset,
        project.measure,
        project.disease,
        progress,
        regions,
        threshold=threshold,
        fits=fits,
        late=project.late,
        second_indicator=project.forecast.second_indicator,
    )


def period_of_table(project: Project) -> Period:
    """That of the headings. A row that goes by another says so in its cells."""
    return project.series.period if project.series.period.monthly else Period("week")


def headings(project: Project) -> dict[str, str]:
    """For the columns whose meaning follows the series, by field."""
    series, period, threshold = project.series, period_of_table(project), project.forecast.threshold
    return {
        "spark": period.span(SPARK_PERIODS),
        "latest": tr("Latest") if series.level else tr("Last month") if period.monthly else tr("Last week"),
        "coming": coming_title(series, period, usual_span(period)),
        "above": "" if threshold is None else tr("Above {threshold}", threshold=typed_text(threshold)),
    }


def figure_text(project: Project, row: Row, value: float, periods: int = 1, exact: bool = False) -> str:
    """A row's figure for so many periods, which are named where they are not those of the headings."""
    text = value_text(project.series, value, exact)
    return (
        text if row.period.unit == period_of_table(project).unit else f"{text} ({row.period.span(periods)})"
    )


def latest_text(project: Project, row: Row, latest: float) -> str:
    """The last period's figure: as reported, or marked as an estimate."""
    text = figure_text(project, row, latest, exact=True)
    return tr("about {about}", about=text) if row.estimated else text


def places_text(row: Row) -> str:
    """Such as "37 of 40", for a sum with silent places."""
    return (
        tr("{reported:,} of {places:,}", reported=row.places[0], places=row.places[1]) if row.places else ""
    )


def peak_tip(project: Project, row: Row) -> str:
    if not row.outlook:
        return ""
    peak, series = row.outlook.peak, project.series
    return tr(
        "The highest so far is {so_far}, in {period}. The chance that the peak has passed is "
        "{chance}. Its height has a 95% range of {range}.",
        so_far=so_far_text(series, peak),
        period=row.period.dated(peak.so_far_on),
        chance=chance_text(peak.passed),
        range=range_text(series, peak.height),
    )


def trend_text(row: Row) -> str:
    trend = tr(_TRENDS.get(row.trend, ""))
    if row.change is None or not math.isfinite(row.change):
        return trend
    return ", ".join([trend, words.formatted(round(100 * row.change) / 100, "+,.0%")])


def findings_text(row: Row) -> str:
    recent = [tr(title).lower() + (f" ×{count}" if count > 1 else "") for title, count in row.findings]
    older = [trn("{count} older", "{count} older", row.older_findings)] if row.older_findings else []
    return ", ".join(recent + older) or trc("findings", "none")


def rate_of(row: Row) -> float | None:
    return None if row.rate is None else float(f"{row.rate:.3g}")


def headline(project: Project, rows: Sequence[Row]) -> str:
    """Where to look first. Of a table of several levels, only the lowest is counted."""
    level = set(levels_of(project)[-1])
    counted = (
        level
        if level <= {row.region for row in rows}
        else project.dataset.lowest_of([row.region for row in rows])
    )
    rows = [row for row in rows if row.region in counted]
    rising = [row for row in rows if row.trend == "rising"]
    by_rate = all(row.rate is not None for row in rising)
    rising.sort(key=lambda row: -((row.rate if by_rate else row.latest) or 0))
    name = project.series.noun
    what = words.capital(name) if project.series.level else tr("New {measure}", measure=name)
    what = tr("{region} (simulated)", region=what) if project.data.simulated else what
    among = trn("{count} region", "{count} regions", len(rows))
    first = words.listed([project.dataset.short_name(row.region) for row in rising[:_NAMED]])
    if not rising:
        sentences = [tr("{what}: a clear rise in none of {among}.", what=what, among=among)]
    elif len(rising) == 1:
        sentences = [tr("{what}: rising in 1 of {among}, {first}.", what=what, among=among, first=first)]
    elif by_rate or project.series.rate:
        sentences = [
            tr(
                "{what}: rising in {count:,} of {among}. Highest rate first: {first}.",
                what=what,
                count=len(rising),
                among=among,
                first=first,
            )
        ]
    else:
        sentences = [
            tr(
                "{what}: rising in {count:,} of {among}. Highest count first: {first}.",
                what=what,
                count=len(rising),
                among=among,
                first=first,
            )
        ]
    to_come = sum(is_to_come(row.outlook.peak) for row in rows if row.outlook)
    if to_come and all(row.outlook or "outlook" in dict(row.gaps) for row in rows):
        sentences.append(
            tr("The peak is probably still to come in {to_come:,} of {among}.", to_come=to_come, among=among)
        )
    return " ".join(sentences)


METHOD = later(
    "Each row is as of its region's last report. The trend sets the last week or month against "
    "the one before, and is rising or falling only if the change is at least 10% and beyond "
    "chance. The forecast and the peak come from the outlook. Trust is the verdict on the "
    "region's fitted curve, and has no bearing on the outlook. A rate needs the population: open "
    "a table of populations together with the counts."
)


def overview_section(
    project: Project, progress: Progress = silent, fits: bool = True, regions: Sequence[str] = ()
) -> Section:
    """Of some `regions`, or else of the user's groups and the smallest places within, or beside, the one in view."""
    regions = regions or tuple(
        dict.fromkeys((*project.dataset.groups, *project.dataset.peers(project.region)))
    )
    rows = sorted(
        rows_of(project, regions, progress, fits),
        key=lambda row: 0 if row.latest is None else -1 - row.latest,
    )
    alerts, heads = latest_alerts(project, regions), headings(project)
    rows.sort(key=lambda row: alerts.rank(row.region))
    columns = {
        "region": tr("Region"),
        "alert": tr("Alert") if alerts.judged else "",
        "until": tr("Data to"),
        "latest": heads["latest"],
        "places": tr("Places reporting") if any(row.places for row in rows) else "",
        "rate": tr("Per 100,000") if any(row.rate is not None for row in rows) else "",
        "trend": tr("Trend"),
        "r": "R" if any(row.r for row in rows) else "",
        "coming": heads["coming"],
        "range": tr("95% range"),
        "peak": tr("Peak"),
        "above": heads["above"],
        "verdict": tr("Trust") if any(row.verdict for row in rows) else "",
        "findings": tr("Findings") if fits else "",
    }
    shown = {field: title for field, title in columns.items() if title}
    cells = (_cells(project, row) | {"alert": alert_cell(alerts, row.region)} for row in rows)
    title = tr("{measure} by region", measure=words.capital(project.series.noun))
    blocks: list[Block] = [
        Text(headline(project, rows), "lead"),
        Table(title, tuple(shown.values()), tuple(tuple(one.get(field) for field in shown) for one in cells)),
    ]
    if (end := project.settings.end) and any(row.until and row.until > end for row in rows):
        blocks.insert(
            1,
            Text(
                tr("Unlike the fit, this table uses the data after {end} too.", end=words.day(end)), "warning"
            ),
        )
    blocks += [
        Text(note.message, "warning" if note.code == "group-skipped" else "note")
        for note in project.dataset.notes
        if note.code.startswith("group")
    ]
    blocks += late_notes(project, rows)
    if gaps := sum(bool(row.gaps) for row in rows):
        blocks.append(
            Text(
                tr(
                    "A dash marks a figure that the data cannot give; {gaps:,} of the rows have one.",
                    gaps=gaps,
                ),
                "note",
            )
        )
    return Section(tr("Overview"), (*blocks, Text(METHOD, "note")))


def _cells(project: Project, row: Row) -> dict[str, Cell]:
    series, ahead = project.series, row.outlook

    def figure(value: float, periods: int = 1, exact: bool = False) -> Cell:
        if row.period.unit == period_of_table(project).unit:
            return figure_cell(series, value, exact)
        return figure_text(project, row, value, periods, exact)

    cells: dict[str, Cell] = {
        "region": words.region_name(row.region),
        "until": row.until,
        "latest": None if row.latest is None else figure(row.latest, exact=True),
        "places": places_text(row) or None,
        "rate": rate_of(row),
        "trend": trend_text(row) or None,
        "r": round(row.r.value, 2) if row.r else None,
        "verdict": VERDICTS.get(row.verdict),
        "findings": None if "findings" in dict(row.gaps) else findings_text(row),
    }
    if row.estimated and row.latest is not None:
        cells["latest"] = latest_text(project, row, row.latest)
    if ahead:
        cells["coming"] = figure(ahead.coming.value, usual_span(row.period))
        cells["range"] = range_text(series, ahead.coming)
        cells["peak"] = peak_cell(ahead.peak, row.period)
        cells["above"] = None if ahead.above is None else chance_text(ahead.above)
    return cells
