"""A report as plain data. Every format draws this one description."""

import re
from dataclasses import dataclass, field

from core.project.issued import Issued
from core.project.report_settings import Paper
from core.sections.spec import Block, Table, Text
from core.text import i18n

PAPERS: dict[Paper, tuple[float, float]] = {"A4": (595.28, 841.89), "Letter": (612.0, 792.0)}  # in points
MARGIN = 52.0
TEXT, QUIET, ACCENT, ALERT = "#1A1A1A", "#595959", "#0B4F7A", "#B23A00"
TINT, ALERT_TINT, RULE = "#EAF1F6", "#FCF0E8", "#CCD3D9"

_FIGURE = re.compile("[+-]?[0-9][0-9.,\xa0]*%?|–")
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Headed(Text):
    """A paragraph under a line in bold, for what a hurried reader must not miss."""

    heading: str = ""


@dataclass(frozen=True, eq=False)
class Part:
    """A `front` part fills exactly one page under the letterhead. Others run on, unless `new_page`."""

    title: str
    blocks: tuple[Block, ...]
    subtitle: str = ""
    front: bool = False
    new_page: bool = False
    short_title: str = ""  # for a sheet's tab


@dataclass(frozen=True, eq=False)
class Document:
    """`logo` is a PNG picture. `counts` is too long to print, so only a workbook holds it.

    `gaps` repeats what the report says that it could not work out.
    """

    parts: tuple[Part, ...]
    footer: str = ""
    organisation: str = ""
    logo: bytes = b""
    paper: Paper = "A4"
    counts: Table | None = None
    gaps: tuple[str, ...] = ()
    issued: tuple[Issued, ...] = ()  # what it says, for the project to keep once it is saved
    language: str = field(default_factory=i18n.language)

    @property
    def title(self) -> str:
        return self.parts[0].title

    @property
    def language_tag(self) -> str:
        """As file formats want it: en-GB, fr or es-MX."""
        return "en-GB" if self.language == "en" else self.language.replace("_", "-")

    def starts_page(self, index: int) -> bool:
        part = self.parts[index]
        return index > 0 and (part.front or part.new_page or self.parts[index - 1].front)


def printable(text: str) -> str:
    """The text without the control characters that XML forbids and fonts lack. Line breaks stay."""
    return _UNPRINTABLE.sub(" ", text)


def heading_of(text: Text) -> str:
    return text.heading if isinstance(text, Headed) else ""


def numeric_columns(table: Table) -> list[bool]:
    """Which columns hold numbers, and so line up on the right."""
    columns = ([row[at] for row in table.rows] for at in range(len(table.columns)))
    return [
        any(isinstance(cell, int | float) for cell in cells)
        or all(cell is None or isinstance(cell, str) and _FIGURE.fullmatch(cell) for cell in cells)
        for cells in columns
    ]
