"""A document as one HTML file, which needs no network and runs no script."""

import base64

import jinja2

import resources
from core.progress import Progress, silent
from core.report import document as look
from core.report.document import MARGIN, PAPERS, Document, Part, numeric_columns, printable
from core.report.figure import height_for, picture
from core.report.fonts import anchored, right_to_left
from core.report.layout import front_page
from core.report.logo import logo_size
from core.sections.spec import Chart, Table, Tiles, cell_text
from core.text.i18n import tr


def render(document: Document, progress: Progress = silent) -> bytes:
    room = PAPERS[document.paper][0] - 2 * MARGIN

    def address(content: bytes, kind: str) -> str:
        return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"

    def drawn(chart: Chart, part: Part) -> tuple[str, float, float]:
        progress(document.parts.index(part) / len(document.parts))
        height = front_page(document, part)[2] - 30 if part.front else height_for(chart, room)
        return address(picture(chart, "svg", (room, height)), "svg+xml"), room, height

    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["shown"] = lambda cell: anchored(printable(cell_text(cell)))
    environment.tests.update(
        chart=lambda block: isinstance(block, Chart),
        tiles=lambda block: isinstance(block, Tiles),
        table=lambda block: isinstance(block, Table),
        right_to_left=right_to_left,
    )
    template = environment.from_string(resources.path("templates", "report.html").read_text(encoding="utf-8"))
    return template.render(
        document=document,
        look=look,
        logo_text=tr("Logo"),
        chart_text=lambda chart: tr("Chart: {title}", title=chart.title),
        drawn=drawn,
        numeric_columns=numeric_columns,
        heading_of=look.heading_of,
        scale_of=lambda part: front_page(document, part)[1],
        logo=document.logo and (address(document.logo, "png"), *logo_size(document.logo)),
    ).encode()
