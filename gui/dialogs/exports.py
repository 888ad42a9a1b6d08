"""Copying and saving one chart or table, and asking where a file should go."""

import contextlib
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, cast

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QTableView, QWidget

from core.files import write_bytes
from core.report.delimited import delimited
from core.sections.spec import Cell, Table
from core.text import words
from core.text.i18n import shown, speaking, tr
from gui.background.workers import Runner
from gui.state import preferences
from gui.state.language import system_decimal_mark


def file_name(title: str) -> str:
    """A title as a name that every system accepts."""
    return " ".join(re.sub(r'[\x00-\x1f<>:"/\\|?*]', " ", title).split())[:100].strip(" .") or "Epipeak"


def report_folder() -> Path:
    """Where the last report, chart or table went."""
    return Path(preferences.recall().report_folder or Path.home())


def message(parent: QWidget, text: str, buttons: QMessageBox.StandardButton) -> QMessageBox:
    """A message box whose text stays text."""
    box = QMessageBox(QMessageBox.Icon.Warning, "Epipeak", shown(text), buttons, parent.window())
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def ask_path(parent: QWidget, caption: str, suggested: Path, kinds: Mapping[str, str]) -> Path | None:
    """Where to save. `kinds` names each ending on offer, and a name typed without one gets the chosen one."""
    filters = {f"{shown(name)} (*{ending})": ending for ending, name in kinds.items()}
    typed, chosen = QFileDialog.getSaveFileName(parent, caption, str(suggested), ";;".join(filters))
    if not typed:
        return None
    if Path(typed).suffix.lower() in kinds:
        return Path(typed)
    path = Path(typed + filters.get(chosen, next(iter(kinds))))
    answers = QMessageBox.StandardButton
    if path.exists():  # the dialog asked about the name as it was typed, not about this one
        box = message(
            parent, tr("{file} already exists. Replace it?", file=path.name), answers.Yes | answers.No
        )
        return path if box.exec() == answers.Yes else None
    return path


def offer_table_exports(
    view: QWidget, table: Callable[[], Table], for_csv: Callable[[], Callable[[], Table]]
) -> None:
    """Give a table the same menu. Both actions take the whole table.

    A copy is in the window's language. A CSV file is the same in all: `for_csv` gives a job that runs in English.
    """

    def copy() -> None:
        QApplication.clipboard().setText(delimited(_for_a_spreadsheet(table()), "\t"))

    def save() -> None:
        make = for_csv()

        def content() -> bytes:
            with speaking("en"):
                return delimited(make()).encode("utf-8-sig")

        save_as(view, table().title, "csv", tr("CSV table"), content)

    offer_actions(
        view, ((tr("&Copy table"), "Ctrl+C", copy), (tr("&Save table as CSV…"), "Ctrl+Shift+E", save))
    )


def _for_a_spreadsheet(table: Table) -> Table:
    """It reads pasted numbers by the system's decimal mark, and could otherwise make 1234 of 1.234."""
    if system_decimal_mark() != ",":
        return table

    def cell(one: Cell) -> Cell:
        fraction = isinstance(one, float) and math.isfinite(one) and not one.is_integer()
        return np.format_float_positional(cast(float, one)).replace(".", ",") if fraction else one

    return replace(table, rows=tuple(tuple(map(cell, cells)) for cells in table.rows))


def offer_view_exports(view: QTableView, title: str, leave_out: tuple[int, ...] = ()) -> None:
    """The same for a table that is edited in place: what it shows, with its ticks as yes or no."""

    def read() -> Table:
        model, names, columns = view.model(), list[str](), list[list[Cell]]()
        for at in (c for c in range(model.columnCount()) if c not in leave_out):
            name = str(model.headerData(at, Qt.Orientation.Horizontal) or "")
            cells = [model.index(line, at) for line in range(model.rowCount())]
            ticks = [cell.data(Qt.ItemDataRole.CheckStateRole) for cell in cells]
            if any(texts := [cell.data() for cell in cells]) or all(tick is None for tick in ticks):
                names.append(name)
                columns.append(["" if text is None else str(text) for text in texts])
                name = tr("{column} ticked", column=name)
            if any(tick is not None for tick in ticks):
                names.append(name)
                columns.append(
                    [tr("yes") if tick in (Qt.CheckState.Checked, 2) else tr("no") for tick in ticks]
                )
        return Table(title, tuple(names), tuple(zip(*columns, strict=True)))

    def in_english() -> Table:
        with speaking("en"):
            table = read()
            return replace(table, rows=tuple(tuple(map(_typed, cells)) for cells in table.rows))

    def to_copy() -> Table:
        table = read()
        rows = zip(table.rows, in_english().rows, strict=True)
        return replace(table, rows=tuple(tuple(map(_figure_or_text, *pair)) for pair in rows))

    offer_table_exports(view, to_copy, lambda: partial(replace, in_english()))


def _figure_or_text(text: Cell, in_english: Cell) -> Cell:
    if not isinstance(in_english, str):
        return in_english
    return float(in_english) if re.fullmatch(r"-?[0-9]+\.[0-9]+", in_english) else text


def _typed(cell: Cell) -> Cell:
    """The number or date that a cell's English text stands for."""
    text, months = str(cell), [month[:3] for month in words.MONTHS]
    if re.fullmatch(r"-?[0-9]{1,3}(,[0-9]{3})+(\.[0-9]+)?", text):
        return float(text.replace(",", ""))
    if (day := re.fullmatch(r"([0-9]{1,2}) (\w{3}) ([0-9]{4})", text)) and day[2] in months:
        with contextlib.suppress(ValueError):
            return date(int(day[3]), months.index(day[2]) + 1, int(day[1]))
    return text


def offer_actions(widget: QWidget, entries: Iterable[tuple[str, str, Callable[[], None]]]) -> None:
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    for text, shortcut, run in entries:
        action = QAction(text, widget)
        action.setShortcut(shortcut)
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        action.triggered.connect(lambda _=False, run=run: run())
        widget.addAction(action)


def save_as(parent: QWidget, title: str, kind: str, name: str, content: Callable[[], bytes]) -> None:
    window, suggested = parent.window(), report_folder() / f"{file_name(title)}.{kind}"
    if path := ask_path(window, tr("Save as {format}", format=name), suggested, {f".{kind}": name}):
        in_background(
            window,
            lambda: write_bytes(path, content()),
            lambda _: preferences.remember(report_folder=str(path.parent)),
        )


def in_background(parent: QWidget, job: Callable[[], Any], done: Callable[[Any], None]) -> None:
    """The job belongs to the window, because a chart or table may be redrawn before it ends."""
    window = parent.window()
    runner = Runner(window)
    runner.done.connect(done)
    runner.failed.connect(lambda why: message(window, why, QMessageBox.StandardButton.Ok).open())
    runner.start(lambda progress: job())
    runner.busy.connect(lambda _: runner.deleteLater())
