"""Works out what a report says: page one, the sections that were ticked, and the appendix."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any, TypeVar

from core.errors import Cancelled, UserError
from core.progress import Progress, portion, silent
from core.project import Project, report_settings
from core.project.report_settings import SECTIONS, ReportSettings
from core.report.appendix import counts_table, fitted_section, model_section, source_blocks
from core.report.document import Document, Headed, Part
from core.report.front import (
    MOST_ON_FRONT,
    Bulletin,
    alert_text,
    bulletin_blocks,
    bulletin_for,
    by_concern,
    regions_picture,
    summary_headline,
    summary_table,
)
from core.sections.common import place
from core.sections.data.counts import data_section
from core.sections.fit.compare import compare_section
from core.sections.fit.stability import stability_section
from core.sections.fit.timeline import timeline_section
from core.sections.overview.maps import alert_states
from core.sections.overview.table import overview_section
from core.sections.plan.hospital.section import capacity_warning, hospital_section
from core.sections.plan.scenarios.section import scenarios_section
from core.sections.situation.forecast.chosen import forecast_day
from core.sections.situation.forecast.fan import forecast_section
from core.sections.situation.forecast.season import season_section
from core.sections.situation.forecast.track_record import track_record_section
from core.sections.situation.reproduction import reproduction_section
from core.sections.situation.since import some_names
from core.sections.situation.surveillance.alerts import alerts_section
from core.sections.situation.surveillance.seasons import seasons_section
from core.sections.spec import Block, Section, Text
from core.text import words
from core.text.i18n import language, later, shown, speaking, tr
from core.version import __version__

T = TypeVar("T")
# What makes each of `SECTIONS`.
_BUILDERS: dict[str, Callable[[Project, Progress], Section]] = {
    "forecast": forecast_section,
    "seasons": seasons_section,
    "next-season": season_section,
    "alerts": alerts_section,
    "model": fitted_section,
    "scenarios": scenarios_section,
    "hospital": hospital_section,
    "track-record": track_record_section,
    "timeline": timeline_section,
    "comparison": compare_section,
    "rt": reproduction_section,
    "stability": stability_section,
    "overview": overview_section,
}
_ON_A_FIT = ("model", "scenarios", "stability")
_BY_WINDOW = (*_ON_A_FIT, "timeline", "comparison", "rt")
_SHORT_COMMENTARY = 600  # characters, counting 90 for a line break; a longer one gets a section of its own
_CAPACITY = later("Hospital capacity")
_SIMULATED = later("These counts are simulated. They describe no real outbreak.")


def compose(project: Project, progress: Progress = silent, kept: dict[Any, Any] | None = None) -> Document:
    """The report that the project's settings ask for.

    `kept` holds finished work between calls, so that a new title costs no new fit.
    """
    with speaking(project.report.language):
        done = {} if kept is None else kept.setdefault(language(), {})
        return _Composer(_covered(project), progress, done).document()


def has_own_model(project: Project) -> bool:
    """Whether the user chose or changed a model, and so gets its answer unasked."""
    settings = project.settings
    return bool(settings.model or settings.parameters or project.values) or settings.method != "counts"


def _covered(project: Project) -> list[Project]:
    """The project for each region of its report. As in a comparison, all share the model and the window."""
    others = (
        project.showing(region) for region in project.report.regions if project.dataset.has_region(region)
    )
    return [one.asking(one.settings.but(start=project.settings.start)) for one in others] or [project]


class _Composer:
    def __init__(self, projects: Sequence[Project], progress: Progress, kept: dict[Any, Any]) -> None:
        self.settings, self.progress, self.kept = projects[0].report, progress, kept
        self.projects = [project.but(report=ReportSettings()) for project in projects]
        wanted = (*self.settings.sections, *(("model",) if has_own_model(projects[0]) else ()))
        self.ticked = [key for key in SECTIONS if key in wanted]
        self.several = len(projects) > 1
        self.steps, self.done = len(projects) * (4 + len(self.ticked)) + 3, 0
        self.gaps: list[str] = []

    def work(self, key: str, project: Project, build: Callable[[Project, Progress], T]) -> T:
        step = portion(self.progress, min(self.done / self.steps, 1), min((self.done + 1) / self.steps, 1))
        self.done += 1
        step(0)
        if (key, project) not in self.kept:
            self.kept[key, project] = build(project, step)
        return self.kept[key, project]

    def gap(self, project: Project, what: str, why: str) -> Text:
        text = words.sentences(what, why)
        self.gaps.append(words.labelled(words.region_name(project.region), text))
        return Text(text, "warning")

    def attempt(
        self, key: str, what: str, project: Project, build: Callable[[Project, Progress], T]
    ) -> T | Text:
        """The result, or a warning that says why there is none. One part never stops the report."""
        try:
            return self.work(key, project, build)
        except Cancelled:
            raise
        except UserError as error:
            why = str(error)
        except Exception as error:
            logging.getLogger("epipeak").exception("A part of the report failed")
            why = tr("It met an unexpected error ({__name__}).", __name__=type(error).__name__)
        return self.gap(project, tr("{what} could not be worked out.", what=what), why)

    def section(self, title: str, project: Project, build: Callable[[Project, Progress], Section]) -> Part:
        made = self.attempt(title, words.quoted(title), project, build)
        blocks = made.blocks if isinstance(made, Section) else (made,)
        return Part(words.labelled(place(project), title) if self.several else shown(title), blocks)

    def fitted(self, project: Project) -> Project:
        """With its fit in it, so that all sections share one. Those that cannot have one say why themselves."""
        try:
            return self.work("fit", project, Project.fitted)
        except UserError:
            return project

    def chosen(self, key: report_settings.Part, project: Project) -> Part:
        part = self.section(
            SECTIONS[key], self.fitted(project) if key in _ON_A_FIT else project, _BUILDERS[key]
        )
        return replace(part, blocks=(*_other_date(key, project), *part.blocks))

    def document(self) -> Document:
        settings, first = self.settings, self.projects[0]
        bulletins = [self.work("bulletin", project, bulletin_for) for project in self.projects]
        self.gaps += [words.labelled(one.project.region, one.refusal) for one in bulletins if one.refusal]
        alarms = [self.capacity(project) for project in self.projects]
        regions = tuple(one.region for one in self.projects) if self.several else ()
        states = self.attempt(
            f"alerts {regions}", tr("The regions in alert"), first, partial(alert_states, regions=regions)
        )
        states = {} if isinstance(states, Text) else states
        in_alert = [name for name, state in states.items() if state]
        judged = first.dataset.lowest_of([name for name, state in states.items() if state is not None])
        worst = [first.dataset.short_name(name) for name in judged if states[name]]
        regional = [*alert_text(worst, len(judged)), *self.picture()]
        commentary = settings.commentary.strip()
        short = len(commentary) + 90 * commentary.count("\n") <= _SHORT_COMMENTARY
        remarks: list[Text] = [Headed(commentary, "body", tr("Commentary"))] if commentary and short else []
        simulated = [Text(_SIMULATED, "warning")] if first.data.simulated else []
        logo, notices = self.logo(), list(simulated)
        if absent := [name for name in settings.regions if not first.dataset.has_region(name)]:
            notices.append(
                self.gap(first, tr("The data no longer has {names}.", names=words.listed(absent)), "")
            )
        title = " ".join(settings.title.split())
        if self.several:
            title = title or tr("Bulletin: {count} regions", count=len(bulletins))
            parts = [self.summary(title, bulletins, alarms, in_alert, [*notices, *regional, *remarks])]
        else:
            title = title or tr("Bulletin: {place}", place=place(first))
            blocks = bulletin_blocks(
                bulletins[0], [*notices, *alarms[0]], regional, settings.issued, in_alert
            )
            parts = [Part(title, (*blocks, *remarks), bulletins[0].subtitle, front=True)]
        if not short:
            parts.append(Part(tr("Commentary"), (Text(commentary),)))
        if len(bulletins) > MOST_ON_FRONT:
            table = summary_table(by_concern(bulletins, in_alert), in_alert, tr("The outlook in each region"))
            parts.append(Part(tr("All regions of this report"), (table,)))
        for one, alarm in zip(bulletins, alarms, strict=True):
            if self.several:
                blocks = bulletin_blocks(one, [*simulated, *alarm], [], settings.issued, in_alert)
                parts.append(Part(place(one.project), tuple(blocks), one.subtitle, front=True))
            parts += [self.chosen(key, one.project) for key in self.ticked if key != "overview"]
        if "overview" in self.ticked:
            parts.append(Part(tr(SECTIONS["overview"]), self.chosen("overview", first).blocks))
        parts += self.appendix()
        footer = tr(
            "Made with Epipeak {version} on {date}", version=__version__, date=words.day(date.today())
        )
        if simulated:
            footer = tr("{footer} · Simulated data", footer=footer)
        counts = self.kept.get(tuple(self.projects)) or counts_table(self.projects)
        self.kept[tuple(self.projects)] = counts
        organisation = " ".join(settings.organisation.split())
        issued = tuple(record for one in bulletins for record in one.issued(in_alert))
        return Document(
            tuple(parts), footer, organisation, logo, settings.paper, counts, tuple(self.gaps), issued
        )

    def picture(self) -> list[Block]:
        lowest = self.projects[0].dataset.lowest_of([project.region for project in self.projects])
        regions = tuple(lowest) if self.several else ()
        draw = partial(regions_picture, regions=regions)
        made = self.attempt(repr(regions), tr("The picture of all regions"), self.projects[0], draw)
        return [] if isinstance(made, Text) else made

    def capacity(self, project: Project) -> list[Text]:
        made = self.attempt("capacity", tr("The check on capacity"), project, capacity_warning)
        return [made if isinstance(made, Text) else Headed(made, "warning", _CAPACITY)] if made else []

    def logo(self) -> bytes:
        from core.report.logo import stored_logo

        try:
            return stored_logo(self.settings.logo) if self.settings.logo else b""
        except UserError as error:
            self.gaps.append(str(error))
            return b""

    def summary(
        self,
        title: str,
        bulletins: list[Bulletin],
        alarms: list[list[Text]],
        in_alert: list[str],
        more: list[Block],
    ) -> Part:
        blocks: list[Block] = [summary_headline(bulletins)]
        if strained := [place(one.project) for one, alarm in zip(bulletins, alarms, strict=True) if alarm]:
            text = tr(
                "There is a warning for {regions}. See each region's page.", regions=some_names(strained)
            )
            blocks.append(Headed(text, "warning", _CAPACITY))
        listed, heading = by_concern(bulletins, in_alert), tr("The outlook in each region")
        if len(listed) > MOST_ON_FRONT:
            listed, heading = listed[:MOST_ON_FRONT], tr("The regions in alert or with the highest counts")
        note = tr(
            "Figures in brackets are 95% ranges. Each region has a page of its own, with how far to trust it."
        )
        blocks += [*more, summary_table(listed, in_alert, heading), Text(note, "note")]
        latest = max(bulletins, key=lambda one: forecast_day(one.project))
        return Part(title, tuple(blocks), latest.subtitle, front=True)

    def appendix(self) -> list[Part]:
        parts = [Part(tr("Data source and version"), source_blocks(self.projects[0]))]
        for project in self.projects:
            parts.append(self.section(tr("Data quality"), project, lambda one, _: data_section(one)))
            if "model" in self.ticked and ((fitted := self.fitted(project)).estimate or fitted.values):
                parts.append(self.section(tr("The model in detail"), fitted, model_section))
        return [
            Part(
                tr("Appendix: {title}", title=part.title),
                part.blocks,
                new_page=not at,
                short_title=part.title,
            )
            for at, part in enumerate(parts)
        ]


def _other_date(key: str, project: Project) -> list[Text]:
    """A section that is not as of the bulletin's date says so, or its figures would seem to contradict it."""
    last = project.series.last
    answered = min(forecast_day(project), last)
    if key == "track-record" or (key == "overview" and project.forecast.as_of):  # it tells of a window itself
        used = last
    elif key in _BY_WINDOW or (key == "hospital" and project.hospital.source != "forecast"):
        used = min(project.settings.end or last, last)
    else:
        used = answered
    if used == answered:
        return []
    text = tr(
        "This section uses the data up to {used}, and the main answer that up to {answered}.",
        used=words.day(used),
        answered=words.day(answered),
    )
    return [Text(text, "warning")]
