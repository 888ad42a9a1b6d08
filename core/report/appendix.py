"""The grounds of a report: where its data came from, the model in detail, and the counts themselves."""

from collections.abc import Sequence

from core.analysis.assessment import assess
from core.progress import Progress
from core.project import Project
from core.sections.common import place
from core.sections.fit.curve import fit_chart, residual_chart
from core.sections.fit.details import details_section
from core.sections.fit.summary import answer_blocks
from core.sections.spec import Block, Cell, Section, Table, Text
from core.text import words
from core.text.i18n import later, shown, tr
from core.version import __version__

_CHOICES = {
    "sheet": later("sheet"),
    "encoding": later("encoding"),
    "delimiter": later("delimiter"),
    "header_row": later("header row"),
    "decimal": later("decimal"),
    "layout": later("layout"),
    "date_column": later("date column"),
    "date_order": later("date order"),
    "week_system": later("week system"),
    "year": later("year"),
    "start_date": later("start date"),
    "step_days": later("step days"),
    "counts": later("counts"),
    "duplicates": later("duplicates"),
    "missing_days": later("missing days"),
    "lone_date": later("lone date"),
    "region_name": later("region name"),
    "counts_of": later("counts of"),
    "columns": later("columns"),
}


def fitted_section(project: Project, progress: Progress) -> Section:
    """The chosen model's own answer, with its verdict and its curve."""
    fit = project.fit(progress)
    lead, *rest = answer_blocks(assess(fit, progress))
    return Section(tr("The fitted model"), (lead, fit_chart(project, fit), *rest))


def model_section(project: Project, progress: Progress) -> Section:
    details, fit = details_section(project, progress), project.fit()
    return Section(details.title, (*details.blocks, residual_chart(project, fit, fit_chart(project, fit))))


def source_blocks(project: Project) -> tuple[Block, ...]:
    sources = project.data.sources
    blocks: list[Block] = [
        Text(tr("Data: {credit}.", credit=credit))
        for credit in dict.fromkeys(s.credit_text for s in sources)
        if credit
    ]
    blocks += [
        Text(
            "\n".join(
                [
                    tr("{region} (simulated)", region=s.name) if s.simulated else s.name,
                    words.labelled("SHA-256", s.sha256 or tr("not known")),
                ]
            ),
            "note",
        )
        for s in sources
    ]
    if chosen := project.choices.model_dump(exclude_defaults=True):
        listed = "; ".join(
            words.labelled(shown(_CHOICES[name]), _choice(value)) for name, value in chosen.items()
        )
        blocks.append(Text(tr("Read with these choices. {listed}.", listed=words.capital(listed)), "note"))
    blocks.append(
        Text(
            tr(
                "Made with Epipeak {version}, with the seed {seed}. The same data, settings, seed and "
                "version give the same figures.",
                version=__version__,
                seed=project.settings.seed,
            )
        )
    )
    return tuple(blocks)


def _choice(value: object) -> str:
    """As it is typed on the command line, in every language."""
    if isinstance(value, tuple):
        return ", ".join(tr("{column} as {role}", column=name, role=role) for name, role in value)
    return str(value)


def counts_table(projects: Sequence[Project]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for project in projects:
        for series in project.followed:
            new: list[float | None] = [None] * len(series) if series.level else [*series.new.tolist()]
            if not series.from_new:  # a first total holds all that came before it
                new[0] = None
            names = (place(project), series.noun)
            figures = zip(series.dates.tolist(), series.counts.tolist(), new, strict=True)
            rows += [(*names, *row) for row in figures]
    return Table(
        tr("Counts"), (tr("Region"), tr("Measure"), tr("Date"), tr("Total or level"), tr("New")), tuple(rows)
    )
