import threading
from datetime import date
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from core.data.columns.vocabulary import meaning
from core.project import start_project
from gui.importing.controller import Importer
from gui.state.session import Session
from tests.gui.driving import choose_role, click_cell

CLEAN = "date,new cases\n2020-03-13,5\n2020-03-14,7\n"
AMBIGUOUS = "Fecha;Casos nuevos;Altas\n01/03/2020;5;1\n02/03/2020;7;2\n"


@pytest.fixture
def app(qtbot, settle, tmp_path):
    """An importer, with what it has loaded and what has failed."""
    parent, session, loaded, failed = QWidget(), Session(), [], []
    qtbot.addWidget(parent)
    importer = Importer(session, parent)

    def take(data, choices, renewal):
        loaded.append(renewal)
        session.reset(start_project(data, choices=choices))

    def open_text(text, name="north.csv", **options):
        (tmp_path / name).write_text(text)
        importer.open_files([tmp_path / name], **options)
        settle()
        return importer.dialog

    def click(button):
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        settle()

    importer.loaded.connect(take)
    importer.failed.connect(failed.append)
    yield SimpleNamespace(
        importer=importer, session=session, loaded=loaded, failed=failed, open=open_text, click=click
    )
    importer.shutdown()


def answer(app, dialog, question, at):
    app.click(dialog.questions.answers[question].buttons[at])


def totals(dialog):
    items = map(dialog.summary.totals.topLevelItem, range(dialog.summary.totals.topLevelItemCount()))
    return {item.text(0): item.text(1) for item in items}


def remarks(dialog):
    return " ".join(dialog.summary.remarks.item(at).text() for at in range(dialog.summary.remarks.count()))


def test_a_new_shape_is_shown_once_and_enter_accepts_it(app, qtbot, settle):
    dialog = app.open(CLEAN)
    assert (
        dialog.sentence.text() == "Daily cases in North, 13 March 2020 to 14 March 2020." and not app.loaded
    )
    assert [dialog.preview.role(name) for name in ("date", "new cases")] == ["date", "cases"]
    assert totals(dialog) == {"Cases": "12"} and dialog.summary.chart.chart is not None
    qtbot.keyClick(dialog.preview, Qt.Key.Key_Return)
    settle()
    assert app.session.project.series.counts.tolist() == [5, 12]
    assert app.open(CLEAN + "2020-03-15,1\n") is None and len(app.loaded) == 2
    assert app.open(CLEAN, review=True).form.lists["counts"].currentText() == "New counts (guessed)"
    assert app.open("nothing of use\nat all") is None and "No dates and counts" in app.failed[0]


def test_questions_come_together_and_tomorrow_needs_one_click(app, settle, tmp_path):
    dialog = app.open(AMBIGUOUS + "02/03/2020;2;0\n", "norte 2020-03-02.csv")
    asked = [one.question.field for one in dialog.questions.answers]
    assert asked == ["date_order", "duplicates"] and not dialog.open_button.isEnabled()
    assert dialog.preview.cells.index(0, 0).data() == "01/03/2020" and "provisional" in dialog.status.text()
    answer(app, dialog, 1, 1)
    answer(app, dialog, 0, 0)
    assert totals(dialog)["Cases"] == "7" and dialog.open_button.isEnabled()
    answer(app, dialog, 1, 2)  # an answer can be changed
    choose_role(dialog.preview, "Altas", "Other numbers", "Recoveries")
    settle()
    assert totals(dialog) == {"Cases": "12", "Recoveries": "3"}
    app.click(dialog.open_button)
    assert list(app.session.project.data.measures("Norte")) == ["cases", "recovered"]
    (tmp_path / "norte 2020-03-03.csv").write_text(AMBIGUOUS + "03/03/2020;1;0\n")
    app.importer.reload()
    settle()
    assert app.loaded == [False, True] and app.session.project.series.last == date(2020, 3, 3)
    assert app.open(AMBIGUOUS + "04/03/2020;1;0\n", "norte 2020-03-04.csv") is None
    assert app.session.project.series.last == date(2020, 3, 4)


def test_counts_that_only_rise_raise_one_question(app):
    dialog = app.open("date,cases\n" + "".join(f"2024-01-{13 + n},{10 + n * n}\n" for n in range(12)))
    (asked,) = dialog.questions.answers
    assert "new counts or running totals" in asked.question.text and not dialog.open_button.isEnabled()
    answer(app, dialog, 0, 0)
    app.click(dialog.open_button)
    assert app.session.project.series.new[-1] == 131


def test_a_guess_can_be_changed_and_cancel_loads_nothing(app, settle):
    dialog = app.open(CLEAN)
    app.click(dialog.more_button)
    assert dialog.form.lists["counts"].isVisible()
    dialog.form.lists["counts"].choose("cumulative")
    assert not dialog.open_button.isEnabled()
    settle()
    assert totals(dialog) == {"Cases": "7"}
    dialog.layout_choice.choose("line-list")
    settle()
    assert totals(dialog) == {"Cases": "2"}
    dialog.reject()
    assert not app.loaded and app.importer.dialog is None


def test_a_pasted_column_asks_for_its_start_and_is_not_written_to_disk(app, settle, home):
    QApplication.clipboard().setText("cases\n1\n4\n2\n5\n1\n0\n")
    app.importer.paste()
    settle()
    dialog = app.importer.dialog
    dialog.questions.answers[0].box.show_value(date(2020, 4, 1))
    answer(app, dialog, 0, 0)
    app.click(dialog.open_button)
    series = app.session.project.series
    assert (series.first, series.counts[-1]) == (date(2020, 4, 1), 13) and not list(home.iterdir())
    app.importer.reload()
    assert "came from no file" in app.failed[0]


def test_the_taiwanese_file_is_read_by_clicks_alone(app, settle, shared):
    app.importer.open_files([shared / "exports" / "Weekly_Age_County_Gender_061.csv"])
    settle()
    dialog = app.importer.dialog
    header = dialog.preview.cells.guesses.header
    assert not any(meaning(name).role or meaning(name).measure for name in header)
    roles = ("Disease", "Year", "Week", "Place", "Place within it", "Sex", "Group to add up", "Age", "Cases")
    for name, role in zip(header, roles, strict=True):
        choose_role(dialog.preview, name, role)
    answer(app, dialog, 0, 1)
    assert (
        dialog.sentence.text() == "Weekly cases of 登革熱 in 321 places, week 1 of 2003 to week 12 of 2017."
    )
    dialog.summary.region.choose("高雄市")
    assert totals(dialog) == {"Cases": "40,792"}
    app.click(dialog.open_button)
    kaohsiung = app.session.project.data.get("高雄市")
    assert kaohsiung.period.number(kaohsiung.dates[kaohsiung.new > 0][-1]) == (2017, 7)


def test_a_table_in_which_nothing_is_found_is_read_by_keyboard(app, qtbot, settle):
    dialog = app.open("aa,bb,cc\n" + "".join(f"24,Minggu {n},{n * 7 % 11}\n" for n in range(1, 9)))
    for column, label in enumerate(("Year", "Week", "Cases")):
        dialog.preview.setCurrentIndex(dialog.preview.cells.index(0, column))
        qtbot.keyClick(dialog.preview, Qt.Key.Key_Space)
        menu = dialog.preview.menu
        menu.setActiveAction(next(action for action in menu.actions() if action.text() == label))
        qtbot.keyClick(menu, Qt.Key.Key_Return)
        settle()
    answer(app, dialog, -1, 0)
    assert dialog.sentence.text().endswith("week 1 of 2024 to week 8 of 2024.") and totals(dialog) == {
        "Cases": "43"
    }


def test_a_refusal_opens_at_its_cell_and_has_ways_out(app, settle, tmp_path):
    rows = [f"{date.fromordinal(738000 + at)},{'shut' if at > 90 else 1 + at % 3}\n" for at in range(120)]
    dialog = app.open("".join(["date,new cases\n", *rows]))
    cell = dialog.preview.currentIndex()
    assert cell.data() == "shut" and dialog.preview.cells.at_fault(cell.row(), cell.column())
    assert dialog.preview.cells.headerData(cell.row(), Qt.Orientation.Vertical) == "93"
    (tmp_path / "north.csv").write_text("".join(["date,new cases\n", *rows]).replace("shut", "0"))
    app.click(dialog.again_button)
    assert dialog.open_button.isEnabled() and not dialog.questions.answers


def test_rows_are_left_out_by_their_cell(app, settle):
    rows = [f"{at},2024-03-{10 + at // 3},{['positif', 'negatif', 'positif'][at % 3]}\n" for at in range(30)]
    dialog = app.open("".join(["id,onset,hasil\n", *rows]))
    choose_role(dialog.preview, "hasil", "Leave out the rows with", "negatif")
    settle()
    assert totals(dialog) == {"Cases": "20"} and "as you chose: 10 in all" in remarks(dialog)


def test_download_then_work_offline(app, qtbot, settle, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    (tmp_path / "north.csv").write_text(CLEAN)
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

        def start():
            app.importer.download()
            qtbot.keyClicks(app.importer.dialog.address, f"http://127.0.0.1:{server.server_port}/north.csv")
            return app.importer.dialog

        assert not (dialog := start()).saved_button.isEnabled()
        app.click(dialog.download_button)
        app.click(app.importer.dialog.open_button)
        (tmp_path / "north.csv").write_text(CLEAN + "2020-03-15,1\n")
        app.importer.reload()
        settle()
        assert app.loaded == [False, True] and app.session.project.series.counts[-1] == 13
        (tmp_path / "north.csv").write_text("<html>Sign in</html>")
        app.click((dialog := start()).download_button)
        server.shutdown()
    assert "login page" in dialog.problem.text() and "saved copy is of" in dialog.origin.text()
    app.click(dialog.saved_button)
    assert len(app.loaded) == 3 and app.session.project.series.counts[-1] == 13


def test_every_published_file_opens_by_mouse(app, settle, shared):
    for path in sorted((shared / "published").glob("*.?sv")):
        before = len(app.loaded)
        app.importer.open_files([path])
        settle()
        if dialog := app.importer.dialog:
            assert not dialog.attempt.guesses[0].known_publisher, path.name
            app.click(dialog.open_button)
        assert len(app.loaded) == before + 1, path.name


def test_one_of_many_diseases_is_picked_in_the_dialog(app, settle, shared):
    app.importer.open_files([shared / "published/weekly-infectious-disease-bulletin-cases.csv"], review=True)
    settle()
    dialog = app.importer.dialog
    assert totals(dialog)["Dengue Fever cases"] == "164,023" and totals(dialog)["Mumps cases"] == "4,572"
    view = dialog.summary.totals
    click_cell(view, view.model().index(list(totals(dialog)).index("Mumps cases"), 0))
    assert "mumps" in dialog.summary.chart.chart.title


def test_missing_dates_and_a_lone_date_are_settled_by_mouse(app, settle):
    rows = [f"2024-01-{day:02},{'' if day == 6 else 50}" for day in range(1, 13)]
    dialog = app.open("\n".join(["date,new cases", *rows, "2042-01-13,50"]))
    assert "mistyped" in dialog.questions.answers[0].question.text and "--" not in remarks(dialog)
    answer(app, dialog, 0, 0)
    assert dialog.form.lists["missing_days"].currentText() == "Not reported (guessed)"
    assert totals(dialog) == {"Cases": "550"}
    dialog.form.lists["missing_days"].choose("estimate")
    settle()
    assert totals(dialog) == {"Cases": "600"}


def test_a_question_offers_all_its_answers(app, settle):
    names = [f"cases {word}" for word in ("red", "blue", "green", "pink", "grey", "brown", "black")]
    rows = [f"2024-01-0{day},Bo," + ",".join(str(n + 9 * (day % 2)) for n in range(7)) for day in range(1, 9)]
    dialog = app.open("\n".join([",".join(["date,region", *names]), *rows]))
    for name, first in (("cases black", 15), ("cases blue", 10)):
        dialog.questions.answers[0].list.choose((name, "cases"))
        settle()
        assert dialog.attempt.dataset.get("Bo", "cases").counts[0] == first


def test_a_column_is_made_a_rate_by_mouse(app, settle):
    dialog = app.open("date,ILI\n2024-01-06,50\n2024-01-13,20\n2024-01-20,70\n")
    choose_role(dialog.preview, "ILI", "Other numbers", "Rate or share")
    settle()
    assert totals(dialog) == {"ILI": "latest: 70"}
