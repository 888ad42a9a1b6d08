"""A document as an editable Word file: real styles, paragraphs and tables, with charts as pictures."""

import io
import re
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor

from core.progress import Progress, silent
from core.report import document as look
from core.report.document import MARGIN, PAPERS, Document, Part, heading_of, numeric_columns, printable
from core.report.figure import height_for, picture
from core.report.fonts import anchored, right_to_left
from core.report.layout import SIZES, front_page, indents, table_parts
from core.report.logo import logo_size
from core.sections.spec import Chart, Table, Tiles, cell_text
from core.text.i18n import tr

_MINUS = re.compile(r"(?<=[ (])-(?=[0-9])")  # Word breaks a line after a hyphen, which would lose the sign
_STYLES = {
    "headline": "Headline",
    "lead": "Answer",
    "body": "Normal",
    "warning": "Warning",
    "note": "Small print",
}
# Name: size, colour, bold, and the space before and after.
_LOOKS = {
    "Normal": (SIZES["body"], look.TEXT, False, 0, 7),
    "Title": (19, look.ACCENT, True, 0, 2),
    "Subtitle": (10, look.QUIET, False, 0, 10),
    "Heading 1": (14, look.ACCENT, True, 14, 6),
    "Caption": (9.5, look.TEXT, True, 6, 3),
    "Footer": (7.5, look.QUIET, False, 0, 0),
    "Letterhead": (10, look.QUIET, False, 0, 2),
    "Headline": (SIZES["headline"], look.TEXT, True, 0, 8),
    "Answer": (SIZES["lead"], look.TEXT, False, 0, 8),
    "Warning": (SIZES["warning"], look.TEXT, False, 2, 8),
    "Small print": (SIZES["note"], look.QUIET, False, 0, 6),
    "Cell": (8, look.TEXT, False, 2, 2),
}


def render(document: Document, progress: Progress = silent) -> bytes:
    file, made = _blank(document), io.BytesIO()
    for index, part in enumerate(document.parts):
        progress(index / len(document.parts))
        _part(file, document, part, document.starts_page(index))
    file.save(made)
    return made.getvalue()


def _element(tag: str, *children: Any, **attributes: object) -> Any:
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    element.extend(children)
    return element


def _shading(colour: str) -> Any:
    return _element("shd", val="clear", color="auto", fill=colour[1:])


def _line(side: str, colour: str, eighths: int, space: int = 0) -> Any:
    return _element(side, val="single", sz=eighths, space=space, color=colour[1:])


def _blank(document: Document) -> Any:
    file = docx.Document()
    about, page = file.core_properties, file.sections[0]
    about.title, about.author = printable(document.title)[:255], printable(document.organisation)[:255]
    about.language = document.language_tag
    for setting in file.styles.element.xpath("w:docDefaults//w:lang"):
        setting.set(qn("w:val"), document.language_tag)
    about.comments = about.last_modified_by = ""
    about.created = about.modified = datetime.now(UTC)
    page.page_width, page.page_height = map(Pt, PAPERS[document.paper])
    page.left_margin = page.right_margin = page.bottom_margin = Pt(MARGIN)
    page.top_margin, page.footer_distance = Pt(MARGIN - 10), Pt(26)
    decorations = {
        "Warning": (_element("pBdr", _line("left", look.ALERT, 24, 6)), _shading(look.ALERT_TINT)),
        "Subtitle": (_element("pBdr", _line("bottom", look.ACCENT, 10, 6)),),
    }
    for name, (size, colour, bold, before, after) in _LOOKS.items():
        style: Any = (
            file.styles[name] if name in file.styles else file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        )
        for properties in style.element.xpath("w:pPr | w:rPr"):
            style.element.remove(properties)
        style.element.get_or_add_pPr().extend(decorations.get(name, ()))
        style.font.name, style.font.size, style.font.bold = "Arial", Pt(size), bold
        style.font.cs_bold = bold
        style.element.rPr.rFonts.set(qn("w:cs"), "Arial")
        style.element.rPr.append(_element("szCs", val=round(2 * size)))
        style.font.color.rgb = RGBColor.from_string(colour[1:])
        shape = style.paragraph_format
        shape.space_before, shape.space_after, shape.line_spacing = Pt(before), Pt(after), 1.0
        shape.keep_with_next, shape.widow_control = name in ("Heading 1", "Caption", "Answer"), True
    file.styles["Heading 1"].element.pPr.append(_element("outlineLvl", val=0))
    file.styles["Warning"].paragraph_format.left_indent = Pt(9)
    for name in ("Footer", "Letterhead"):
        edge = Pt(PAPERS[document.paper][0] - 2 * MARGIN)
        file.styles[name].paragraph_format.tab_stops.add_tab_stop(edge, WD_TAB_ALIGNMENT.RIGHT)
    footer = page.footer.paragraphs[0]
    footer.add_run(f"{anchored(printable(document.footer))}\t{tr('Page')} ")
    footer._p.append(_element("fldSimple", _element("r", _element("t")), instr="PAGE"))
    return file


def _write(paragraph: Any, text: str, size: float | None = None, bold: bool | None = None) -> None:
    text = _MINUS.sub("\u2212", text)
    for at, stretch in enumerate(
        re.split("([\u0590-\u08ff](?:[^A-Za-z\u200e]*[\u0590-\u08ff\u200f])?)", anchored(text))
    ):
        if stretch:
            run = paragraph.add_run(stretch)
            run.font.size, run.bold, run.font.rtl = Pt(size) if size else None, bold, bool(at % 2) or None
            if at % 2:  # Word keeps a weight and a size of their own for such scripts
                run.font.cs_bold = bold
                if size:
                    run._r.rPr.sz.addnext(_element("szCs", val=round(2 * size)))


def _paragraphs(file: Any, text: str, style: str, scale: float = 1.0, bold: bool | None = None) -> None:
    for line in filter(str.strip, printable(text).splitlines()):
        paragraph = file.add_paragraph(style=style)
        if right_to_left(line) and style in _STYLES.values():
            paragraph._p.get_or_add_pPr().append(_element("bidi"))
        _write(paragraph, line, None if scale == 1 else int(2 * scale * _LOOKS[style][0]) / 2, bold)
        if bold:
            paragraph.paragraph_format.space_after, paragraph.paragraph_format.keep_with_next = Pt(0), True


def _picture(paragraph: Any, png: bytes, size: tuple[float, float], description: str) -> None:
    shape = paragraph.add_run().add_picture(io.BytesIO(png), *map(Pt, size))
    shape._inline.docPr.set("descr", printable(description))
    shape._inline.attrib.update({f"dist{side}": "0" for side in "TBLR"})


def _part(file: Any, document: Document, part: Part, new_page: bool) -> None:
    room, first = PAPERS[document.paper][0] - 2 * MARGIN, len(file.paragraphs)
    # Arial is narrower than the PDF's type, so the sizes that fit its front page fit here too.
    scale, height = front_page(document, part)[1:] if part.front else (1.0, 0.0)
    if part.front and (document.organisation or document.logo):
        letterhead = file.add_paragraph(style="Letterhead")
        _write(letterhead, printable(document.organisation) + "\t")
        if document.logo:
            _picture(letterhead, document.logo, logo_size(document.logo), tr("Logo"))
            height -= 36
    _paragraphs(file, part.title, "Title" if part.front else "Heading 1", scale)
    _paragraphs(file, part.subtitle, "Subtitle", scale)
    file.paragraphs[first].paragraph_format.page_break_before = new_page or None
    for block in part.blocks:
        if isinstance(block, Chart):
            size = (room, height - 20 if part.front else height_for(block, room))
            _picture(
                file.add_paragraph(),
                picture(block, "png", size),
                size,
                tr("Chart: {title}", title=block.title),
            )
        elif isinstance(block, Tiles):
            _tiles(file, block, scale)
        elif isinstance(block, Table):
            for table, type_size, widths in table_parts(block, room, 8 * scale) if block.columns else ():
                _table(file, table, int(2 * type_size) / 2, widths)
        else:
            _paragraphs(file, heading_of(block), _STYLES[block.style], scale, bold=True)
            _paragraphs(file, block.text, _STYLES[block.style], scale)


def _tiles(file: Any, tiles: Tiles, scale: float) -> None:
    for cell, figure in zip(file.add_table(1, len(tiles.figures)).rows[0].cells, tiles.figures, strict=True):
        cell._tc.get_or_add_tcPr().append(_shading(look.TINT))
        for at, text in enumerate(figure):
            paragraph = cell.add_paragraph() if at else cell.paragraphs[0]
            paragraph.style = file.styles["Cell"]
            _write(paragraph, printable(text), int(24 * scale) / 2 if at == 1 else None, at == 1 or None)
    file.add_paragraph(style="Cell")


def _table(file: Any, table: Table, size: float, widths: list[float]) -> None:
    _paragraphs(file, table.title, "Caption")
    grid, right, style = file.add_table(0, len(widths)), numeric_columns(table), file.styles["Cell"].style_id
    grid.autofit = False
    grid._tbl.tblPr.find(qn("w:tblLayout")).addprevious(
        _element("tblBorders", _line("bottom", look.RULE, 4), _line("insideH", look.RULE, 4))
    )
    margins = (_element(side, w=50, type="dxa") for side in ("left", "right"))
    grid._tbl.tblPr.find(qn("w:tblLayout")).addnext(_element("tblCellMar", *margins))
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = Pt(width)
    insets = indents(table)
    for at, cells in enumerate((table.columns, *table.rows)):
        row = grid.add_row()
        row._tr.get_or_add_trPr().extend(map(_element, ("cantSplit",) if at else ("cantSplit", "tblHeader")))
        for cell, value, flush, inset in zip(row.cells, cells, right, insets, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style
            paragraph.paragraph_format.left_indent = Pt(inset) if inset else None
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if flush else None
            paragraph.paragraph_format.keep_with_next = at < min(len(table.rows), 10) or None
            _write(paragraph, printable(cell_text(value)), None if size == 8 else size, not at or None)
            if not at:
                cell._tc.get_or_add_tcPr().append(_shading(look.TINT))
    file.add_paragraph(style="Cell")  # two tables with nothing between them would become one
