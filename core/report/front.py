"""The bulletin: the page that stands alone, for one region or for several at a glance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from core.analysis.forecast.outlook import Outlook
from core.errors import UserError
from core.progress import Progress
from core.project import Project
from core.project.issued import Issued
from core.report.document import Headed
from core.sections.common import per_period, place, value_label, value_text
from core.sections.overview.maps import district_map, heat_map
from core.sections.situation.forecast import wording
from core.sections.situation.forecast.chosen import forecast_day
from core.sections.situation.now import Situation, silence, situation_of, subject
from core.sections.situation.since import issued_from, since_last, some_names
from core.sections.spec import GREY, Bars, Block, Chart, Points, Table, Text, Tiles
from core.text import words
from core.text.i18n import later, tr, trn

MOST_ON_FRONT = 8  # regions in a table
_MANY = 6  # regions, from which a picture of them all is worth its room
_HEAT_ROWS = 12
_TRENDS = {"rising": later("Rising"), "steady": later("Steady"), "falling": later("Falling")}
# By whether any region rises, and whether any falls: other languages cannot say "in 0".
_SUMMARIES = {
    (True, True): later(
        "{subject}: expected to rise in {rising} of {all} regions, and to fall in {falling}."
    ),
    (True, False): later("{subject}: expected to rise in {rising} of {all} regions, and to fall in 0."),
    (False, True): later("{subject}: expected to rise in 0 of {all} regions, and to fall in {falling}."),
    (False, False): later("{subject}: expected to rise in 0 of {all} regions, and to fall in 0."),
}


@dataclass(frozen=True, eq=False)
class Bulletin:
    """One region's answer. With no `situation`, `refusal` says why."""

    project: Project
    situation: Situation | None
    refusal: str = ""

    @property
    def subtitle(self) -> str:
        series, as_of = self.project.series, forecast_day(self.project)
        if as_of < series.last:
            return tr(
                "With data up to {period}. Later reports are left out.", period=series.period.dated(as_of)
            )
        return tr("With data up to {period}", period=series.period.dated(series.last))

    def issued(self, in_alert: Sequence[str]) -> list[Issued]:
        return [issued_from(self.situation.outlook, in_alert)] if self.situation else []


def bulletin_for(project: Project, progress: Progress) -> Bulletin:
    try:
        return Bulletin(project, situation_of(project, progress))
    except UserError as error:
        return Bulletin(project, None, tr("No outlook can be given. {why}", why=error))


def bulletin_blocks(
    bulletin: Bulletin,
    warnings: Sequence[Text],
    regional: Sequence[Block],
    issued: Sequence[Issued],
    in_alert: Sequence[str],
) -> list[Block]:
    """`regional` is what the page says of the other regions, and `issued` are the earlier bulletins."""
    if (situation := bulletin.situation) is None:
        return [*_without_outlook(bulletin, warnings), *regional]
    tiles = Tiles.of([situation.tiles[name] for name in ("last", "coming", "when", "height")])
    blocks: list[Block] = [Text(situation.sentence, "headline"), tiles, *warnings]
    if situation.warnings:
        blocks.append(Text(words.sentences(*situation.warnings), "warning"))
    # Hollow points are the reports after the bulletin's date.
    known = tuple(one for one in situation.chart.layers if not (isinstance(one, Points) and one.hollow))
    blocks.append(replace(situation.chart, layers=known))
    if unchecked := wording.unchecked_sentence(situation.outlook):
        blocks.append(Text(unchecked))
    blocks += regional
    if changes := since_last(issued, bulletin.issued(in_alert)[0], situation.outlook):
        blocks.append(Headed(changes, "body", tr("Since the last bulletin")))
    trust = tr(
        "{record} A range of counts should hold 19 times in 20, and that of the peak's date 4 times in 5.",
        record=situation.headline.record,
    )
    return [*blocks, Headed(trust, "body", tr("How far to trust it"))]


def _without_outlook(bulletin: Bulletin, warnings: Sequence[Text]) -> list[Block]:
    project = bulletin.project
    series = project.series.between(end=max(forecast_day(project), project.series.first))
    figures = {
        "subject": subject(project),
        "place": place(project),
        "period": series.period.dated(series.last),
    }
    figures["value"] = value_text(series, series.counts[-1], exact=True)
    if series.level:
        lead = tr("{subject} in {place}: {value} at the last report, of {period}.", **figures)
    else:
        lead = tr("{subject} in {place}: {value} in all, up to {period}.", **figures)
    bars = Bars(*per_period(series), tr("Reported"), GREY)
    chart = Chart(value_label(series), value_label(series), (bars,), period=series.period)
    return [Text(lead, "headline"), Text(bulletin.refusal, "warning"), *warnings, chart]


def alert_text(in_alert: Sequence[str], judged: int) -> list[Block]:
    """`judged` counts the regions that have a threshold."""
    if judged < 2:
        return []
    if not in_alert:
        return [Text(tr("None of the {count} regions is in alert.", count=words.count(judged)))]
    heading = trn(
        "{count} of {all} regions is in alert",
        "{count} of {all} regions are in alert",
        len(in_alert),
        all=judged,
    )
    names = trn(
        "Worst first: {regions}.", "Worst first: {regions}.", len(in_alert), regions=some_names(in_alert)
    )
    return [Headed(names, "body", heading)]


def regions_picture(project: Project, progress: Progress, regions: Sequence[str] = ()) -> list[Block]:
    """The user's map or else a heat map: of some `regions`, or of those that make up the one in view."""
    if project.boundaries.districts:
        return [district_map(project, progress)]
    if not regions:
        levels = project.dataset.levels(project.region)
        if not (regions := next((level for level in levels if len(level) >= _MANY), ())):
            return []
    return [heat_map(project, regions, _HEAT_ROWS)]


def summary_table(bulletins: Sequence[Bulletin], in_alert: Sequence[str], title: str) -> Table:
    def row(one: Bulletin) -> tuple[str, ...]:
        name = place(one.project)
        if one.project.region in in_alert:
            name = tr("{region} (in alert)", region=name)
        elif silence(one.project):
            name = words.bracketed(name, tr("silent"))
        if one.situation is None:
            return name, "–", "–", tr("no outlook"), "–", "–"
        outlook, tiles = one.situation.outlook, one.situation.tiles
        coming, height = (f"{tiles[key].value}\n({tiles[key].detail})" for key in ("coming", "height"))
        return (
            name,
            tiles["last"].value,
            tr("Just rose")
            if _has_risen(outlook) and outlook.trend != "rising"
            else tr(_TRENDS[outlook.trend]),
            coming,
            wording.peak_cell(outlook.peak(), outlook.period),
            height,
        )

    ahead = next((one.situation.tiles["coming"].title for one in bulletins if one.situation), tr("Outlook"))
    columns = (tr("Region"), tr("Last report"), tr("Outlook"), ahead, tr("Peak"), tr("Peak height"))
    return Table(title, columns, tuple(map(row, bulletins)))


def by_concern(bulletins: Sequence[Bulletin], in_alert: Sequence[str]) -> list[Bulletin]:
    """Those in alert first, worst first, and then the highest."""
    rank = {region: at for at, region in enumerate(in_alert)}
    return sorted(
        bulletins,
        key=lambda one: (
            rank.get(one.project.region, len(rank)),
            -(one.situation.outlook.latest if one.situation else 0),
        ),
    )


def summary_headline(bulletins: Sequence[Bulletin]) -> Text:
    lowest = bulletins[0].project.dataset.lowest_of([one.project.region for one in bulletins])
    bulletins = [one for one in bulletins if one.project.region in lowest]
    trends = [one.situation.outlook.trend for one in bulletins if one.situation]
    rising, falling = trends.count("rising"), trends.count("falling")
    text = tr(
        _SUMMARIES[bool(rising), bool(falling)],
        subject=subject(bulletins[0].project),
        rising=rising,
        falling=falling,
        all=len(bulletins),
    )
    if risen := sum(_has_risen(one.situation.outlook) for one in bulletins if one.situation):
        seen = tr(
            "{subject}: a sharp rise, or new reports after a long time with none, in {risen} of {all} regions.",
            subject=subject(bulletins[0].project),
            risen=risen,
            all=len(bulletins),
        )
        ahead = tr("A rise is expected in {rising}.", rising=rising) if rising else ""
        text = words.sentences(seen, ahead)
    return Text(text, "headline")


def _has_risen(outlook: Outlook) -> bool:
    return bool(outlook.jump or outlook.quiet_before)
