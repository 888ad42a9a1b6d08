"""Printing results: sections as plain text, rows as CSV, warnings on standard error."""

import csv
import json
import sys
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from core.report.delimited import inert
from core.sections.spec import Cell, Section, Table, Text, cell_text
from core.text.i18n import tr


def tell(message: str) -> None:
    """For the person at the terminal, and not for a program that takes the output."""
    print(message, file=sys.stderr)


def warn(message: str) -> None:
    tell(f"Warning: {message}")


def warn_of_some(messages: Iterable[str], most: int = 12) -> None:
    """Each distinct message, up to a limit."""
    distinct = list(dict.fromkeys(messages))
    for message in distinct[:most]:
        warn(message)
    if len(distinct) > most:
        warn(
            tr("To see the other {count} notes, ask for fewer regions or dates.", count=len(distinct) - most)
        )


def print_csv(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """Rows for another program to read: ISO dates, and whole numbers without a decimal point."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_for_programs, row) for row in rows)


def _for_programs(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return inert(cell)
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def print_section(section: Section) -> None:
    """A section's words and tables. Its charts are left to the window and the report."""
    print(f"{section.title}\n{'=' * len(section.title)}")
    for block in section.blocks:
        if isinstance(block, Text):
            if block.style == "warning":
                warn(block.text)
            else:
                print(block.text)
        elif isinstance(block, Table):
            lines = [block.columns, *([cell_text(cell) for cell in row] for row in block.rows)]
            widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
            print(f"\n{block.title}")
            for line in lines:
                print("  ".join(text.ljust(width) for text, width in zip(line, widths, strict=True)).rstrip())
            print()


def section_json(section: Section) -> dict[str, Any]:
    """A section's words and tables, for `--json`."""
    return {
        "title": section.title,
        "text": [block.text for block in section.blocks if isinstance(block, Text)],
        "tables": [asdict(block) for block in section.blocks if isinstance(block, Table)],
    }


def print_sections(sections: Iterable[Section], as_json: bool) -> None:
    if as_json:
        print(
            json.dumps(
                [section_json(section) for section in sections], indent=2, default=str, ensure_ascii=False
            )
        )
    else:
        for section in sections:
            print_section(section)
