"""The disease figures that an analysis rests on, with their sources."""

from core.data.disease import FIGURES, Disease
from core.sections.spec import Table
from core.text.i18n import tr


def disease_table(disease: Disease, figures: tuple[str, ...] = tuple(FIGURES)) -> Table:
    sources = {name: disease.source(name) for name in figures}
    rows = tuple((FIGURES[name], getattr(disease, name), tr(sources[name])) for name in figures)
    return Table(
        tr("Figures used for {disease}", disease=disease.label),
        (tr("Figure"), tr("Days"), tr("Source")),
        rows,
    )
