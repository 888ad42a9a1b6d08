from datetime import date

import pytest
from PySide6.QtCore import Qt

from core.data.load import load
from core.project import start_project
from core.sections.data.counts import data_section
from core.sections.spec import Points, Table
from gui.state.session import Session
from gui.tabs.data.counts import DataTab
from gui.tabs.data.counts_model import DATE, NEW, REMARK, TOTAL

NEW_CASES = [100] * 10 + [0, 200] + [100] * 3
TABLE = "date,new cases\n" + "".join(f"2020-03-{day + 1:02},{new}\n" for day, new in enumerate(NEW_CASES))


@pytest.fixture
def tab(qtbot, tmp_path):
    path = tmp_path / "north.csv"
    path.write_text(TABLE)
    made = DataTab(Session(start_project(load([path]))))
    qtbot.addWidget(made)
    made.resize(800, 520)
    made.show()
    qtbot.waitExposed(made)
    yield made
    assert path.read_text() == TABLE


def type_into(qtbot, tab, row, column, text):
    tab.table.setCurrentIndex(tab.model.index(row, column))
    qtbot.keyClick(tab.table, Qt.Key.Key_F2)
    editor = tab.table.indexWidget(tab.model.index(row, column))
    editor.clear()
    qtbot.keyClicks(editor, text)
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: tab.table.state() != tab.table.State.EditingState)


def test_a_finding_is_marked_repaired_reported_and_undone(qtbot, tab):
    (marks,) = [
        layer for layer in tab.chart.chart.layers if isinstance(layer, Points) and layer.label == "Findings"
    ]
    assert marks.x.tolist() == [date(2020, 3, 12)] and "Missed report" in tab.finding_list.item(0).text()
    qtbot.mouseClick(tab.repair_button, Qt.MouseButton.LeftButton)
    assert tab.session.project.series.new.tolist() == [100] * 15 and not tab.findings
    (made,) = [block for block in data_section(tab.session.project).blocks if isinstance(block, Table)]
    assert "evenly between the days since 10 March 2020" in made.rows[0][1]
    tab.session.undo_stack.undo()
    assert tab.session.project.series.new.tolist() == NEW_CASES and len(tab.findings) == 1


def test_cells_are_corrected_and_bad_ones_refused(qtbot, tab):
    type_into(qtbot, tab, 1, NEW, "150")
    assert tab.session.project.series.counts[-2:].tolist() == [1450, 1550]
    assert tab.model.index(0, REMARK).data() == "Was 1,500"
    for text in ("many", "1,6,0", "-4"):
        type_into(qtbot, tab, 0, TOTAL, text)
        assert f"'{text}' is not a count" in tab.problem.text() and len(tab.session.project.edits) == 1
    qtbot.mouseClick(tab.remove_button, Qt.MouseButton.LeftButton)
    assert not tab.session.project.edits


def test_an_emptied_cell_is_left_out_and_is_not_zero(qtbot, tab):
    type_into(qtbot, tab, 0, TOTAL, "")
    assert (
        tab.session.project.series.last == date(2020, 3, 14)
        and tab.model.index(0, REMARK).data() == "Left out"
    )
    tab.table.setCurrentIndex(tab.model.index(0, DATE))
    qtbot.keyClick(tab.table, Qt.Key.Key_Space)
    assert tab.session.project.series.last == date(2020, 3, 15)
    assert not tab.model.exclude(tab.model.days) and "At least one must stay" in tab.problem.text()


def test_a_new_day_is_added(qtbot, tab):
    tab.count.setValue(80)
    qtbot.mouseClick(tab.add_button, Qt.MouseButton.LeftButton)
    series = tab.session.project.series
    assert (series.last, series.counts[-1]) == (date(2020, 3, 16), 1580)
    assert tab.day.date().toPython() == date(2020, 3, 17) and tab.model.index(0, REMARK).data() == "Added"


def test_a_count_that_could_be_misread_is_neither_added_nor_entered(qtbot, tab):
    tab.count.selectAll()
    qtbot.keyClicks(tab.count, "1,25")
    qtbot.mouseClick(tab.add_button, Qt.MouseButton.LeftButton)
    assert "Nothing was added" in tab.problem.text()
    type_into(qtbot, tab, 0, NEW, "1,25")
    assert "is not a count" in tab.problem.text() and not tab.session.project.edits
