"""Shows one `Section` as a page that scrolls, with its main chart in sight from the start."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from core.sections.spec import Block, Chart, Section, Table, Text, Tiles
from core.text.i18n import tr
from gui.plot.chart_view import ChartView
from gui.widgets.basic import Label
from gui.widgets.table_view import TableView
from gui.widgets.tiles import Notice, TileRow

CHART_HEIGHT = 310
_LEAST_HEIGHT, _SPACING = 200, 8
_STYLES = {
    "headline": ("", 1.4, True),
    "lead": ("", 1.12, False),
    "body": ("", 1.0, False),
    "note": ("quiet", 0.92, False),
}


def _remade(remake: Callable[[], Section] | None, at: int, table: Table) -> Table:
    """In the language in force. A section that is still filling can only have its texts told again."""
    found = remake().blocks[at : at + 1] if remake else ()
    return found[0] if found and isinstance(found[0], Table) else replace(table)


class SectionView(QScrollArea):
    """Widgets are kept from one section to the next, so that a drag survives the redraw that it causes.

    A page that `fills` the view keeps its blocks in order, and gives its chart all the room that they leave.
    """

    dragging = Signal(str, object)
    dragged = Signal(str, object)
    region_chosen = Signal(str)

    def __init__(self, parent: QWidget | None = None, fills: bool = False) -> None:
        super().__init__(parent)
        self.section, self._fills = Section("", ()), fills
        self._widgets: list[tuple[object, QWidget]] = []
        self._remake: Callable[[], Section] | None = None
        page = QWidget()
        self._column = QVBoxLayout(page)
        self._column.setContentsMargins(0, 0, 0 if fills else 8, 0)
        self._column.setSpacing(_SPACING)
        self._column.addStretch()
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName(tr("Results"))
        # A chart is slow to build, so those that are not in use are kept.
        self._idle: list[ChartView] = [self._new_chart()] if fills else []

    @property
    def charts(self) -> list[ChartView]:
        return [widget for _, widget in self._widgets if isinstance(widget, ChartView)]

    def text(self) -> str:
        """All the words on the page."""
        blocks = self.section.blocks
        figures = (
            text for block in blocks if isinstance(block, Tiles) for one in block.figures for text in one
        )
        return "\n".join([*(block.text for block in blocks if isinstance(block, Text)), *figures])

    def show_section(self, section: Section, remake: Callable[[], Section] | None = None) -> None:
        """`remake` works the section out again, so that a table can be saved in English."""
        if section is not self.section:
            self._remake = remake
        self.section = section
        spare, self._widgets = self._widgets, []
        for position, block in enumerate(self._ordered(section)):
            kind = block.style if isinstance(block, Text) else type(block)
            found = next((pair for pair in spare if pair[0] == kind), None)
            if found:
                spare.remove(found)
            widget = found[1] if found else self._create(block)
            if self._column.indexOf(widget) != position:
                self._column.removeWidget(widget)
                self._column.insertWidget(position, widget, int(self._fills and isinstance(block, Chart)))
            self._widgets.append((kind, widget))
            self._fill(widget, block)
            if isinstance(widget, ChartView):
                widget.show()
        for _, widget in spare:
            self._column.removeWidget(widget)
            widget.hide()
            if isinstance(widget, ChartView):
                self._idle.append(widget)
            else:
                widget.deleteLater()
        self._size_charts()

    def _ordered(self, section: Section) -> list[Block]:
        """Only the answer, and its key figures, stand above the main chart."""
        blocks = list(section.blocks)
        first = next((at for at, block in enumerate(blocks) if isinstance(block, Chart)), 0)
        if first > 1 and not self._fills:
            blocks.insert(isinstance(blocks[0], Text) + isinstance(blocks[1], Tiles), blocks.pop(first))
        return blocks

    def _fill(self, widget: QWidget, block: Block) -> None:
        if isinstance(widget, ChartView) and isinstance(block, Chart):
            widget.show_chart(block)
        elif isinstance(widget, TileRow) and isinstance(block, Tiles):
            widget.show_figures(block.figures)
        elif isinstance(widget, TableView) and isinstance(block, Table):
            widget.show_table(block)
            at = next(at for at, other in enumerate(self.section.blocks) if other is block)
            widget.in_english = partial(_remade, self._remake, at, block)
        elif isinstance(widget, Notice) and isinstance(block, Text):
            widget.say(block.text, whole=len(self.section.blocks) == 1)
        elif isinstance(widget, Label) and isinstance(block, Text):
            widget.setText(block.text)

    def _create(self, block: Block) -> QWidget:
        if isinstance(block, Text):
            if block.style == "warning" or (self._fills and block.style == "note"):
                return Notice("bad" if block.style == "warning" else "")
            return Label("", *_STYLES[block.style])
        if isinstance(block, Table):
            return TileRow() if isinstance(block, Tiles) else TableView()
        return self._idle.pop() if self._idle else self._new_chart()

    def _new_chart(self) -> ChartView:
        view = ChartView(self.widget())
        view.hide()
        view.dragging.connect(self.dragging)
        view.dragged.connect(self.dragged)
        view.region_chosen.connect(self.region_chosen)
        return view

    def _size_charts(self) -> None:
        """The main chart leaves a line or two in sight below it, to show that the page goes on."""
        width, above = self.viewport().width() - 8, 0
        for _, widget in self._widgets:
            if not isinstance(widget, ChartView):
                above += max(widget.heightForWidth(width), 0) + _SPACING
            elif self._fills:
                widget.plot.setMinimumHeight(_LEAST_HEIGHT - 40)
                widget.plot.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
            elif widget is self.charts[0]:
                room = self.viewport().height() - above - widget.legend.heightForWidth(width) - 64
                widget.plot.setFixedHeight(min(max(room, _LEAST_HEIGHT - 40), 520))
            else:
                widget.plot.setFixedHeight(CHART_HEIGHT - 40)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._size_charts()
