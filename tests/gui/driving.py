"""What a user does in the window, and what they read off it."""

from datetime import date

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from core.sections.spec import as_numbers
from gui.panels.parameter_model import VALUE

LEFT = Qt.MouseButton.LeftButton


def x_of(month, day):
    return float(as_numbers(date(2020, month, day)))


def curve_page(window):
    return window.open_tab("Curve")


def layers(chart, kind):
    return [layer for layer in chart.layers if isinstance(layer, kind)]


def titles(page, kind):
    return [block.title for block in page.page.section.blocks if isinstance(block, kind)]


def click_cell(view, index, at_left=False):
    view.scrollTo(index)
    box = view.visualRect(index)
    QTest.mouseClick(
        view.viewport(), LEFT, pos=QPoint(box.left() + 10, box.center().y()) if at_left else box.center()
    )


def type_parameter(window, name, text, column=VALUE):
    view = window.model_panel.parameters
    click_cell(view, view.table.index(view.table.row_of(name), column))
    editor = next(e for e in view.findChildren(QLineEdit) if e.isVisible())
    editor.selectAll()
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()


def slide(slider, pixels):
    start = QPoint(7 + (slider.width() - 14) * slider.value() // slider.maximum(), slider.height() // 2)
    QTest.mousePress(slider, LEFT, pos=start)
    for step in (1, 2, 3):
        QTest.mouseMove(slider, start + QPoint(pixels * step // 3, 0))
    QTest.mouseRelease(slider, LEFT, pos=start + QPoint(pixels, 0))


def accept_reading(window, settle):
    """Presses Enter on the reading screen, if the file's shape is new."""
    settle()
    if dialog := window.importer.dialog:
        QTest.keyClick(dialog, Qt.Key.Key_Return)
        settle()
    return dialog is not None


def choose_role(preview, column, *labels):
    """Clicks a column's heading, and then the entries of its menu that have these labels."""
    heading, at = preview.horizontalHeader(), preview.cells.guesses.header.index(column)
    preview.horizontalScrollBar().setValue(heading.sectionPosition(at))
    QTest.mouseClick(heading.viewport(), LEFT, pos=QPoint(heading.sectionViewportPosition(at) + 20, 10))
    menu = preview.menu
    for label in labels:
        (action,) = [action for action in menu.actions() if action.text() == label]
        assert QTest.qWaitForWindowExposed(menu)
        QTest.mouseMove(menu, menu.actionGeometry(action).center())
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        menu = action.menu()


def choose_region(window, name):
    QTest.keyClicks(window.regions.search, name[:4].lower())
    click_cell(window.regions.view, window.regions.index_of(name))
    window.regions.search.clear()
