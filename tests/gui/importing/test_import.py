import threading
from datetime import date
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from core.project import start_project
from gui.importing.controller import Importer
from gui.state.session import Session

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


def test_the_dialog_is_skipped_when_nothing_is_in_doubt(app):
    assert app.open(CLEAN) is None and app.session.project.series.counts.tolist() == [5, 12]
    assert app.open("nothing of use\nat all") is None and "No dates and counts" in app.failed[0]
    assert app.open(CLEAN, review=True).form.lists["counts"].currentText() == "New counts (guessed)"


def test_a_question_is_answered_once_and_tomorrow_needs_one_click(app, settle, tmp_path):
    dialog = app.open(AMBIGUOUS, "norte 2020-03-02.csv")
    assert "day or the month" in dialog.message.text() and not dialog.open_button.isEnabled()
    assert dialog.preview.item(1, 0).text() == "01/03/2020"
    app.click(dialog.answers[0])
    dialog.preview.roles["Altas"].choose("recovered")
    settle()
    app.click(dialog.answers[1])  # two rising numbers cannot tell that they are totals
    assert "add up to 12 cases" in dialog.summary.text() and dialog.chart.chart is not None
    app.click(dialog.open_button)
    assert list(app.session.project.data.measures("Norte")) == ["cases", "recovered"]
    (tmp_path / "norte 2020-03-03.csv").write_text(AMBIGUOUS + "03/03/2020;1;3\n")
    app.importer.reload()
    settle()
    assert app.loaded == [False, True] and app.session.project.series.last == date(2020, 3, 3)
    assert app.open(AMBIGUOUS + "04/03/2020;1;3\n", "norte 2020-03-04.csv") is None
    assert app.session.project.series.last == date(2020, 3, 4)


def test_counts_that_only_rise_raise_one_question(app):
    dialog = app.open("date,cases\n" + "".join(f"2024-01-{13 + n},{10 + n * n}\n" for n in range(12)))
    assert "new counts or running totals" in dialog.message.text() and not dialog.open_button.isEnabled()
    app.click(dialog.answers[0])
    app.click(dialog.open_button)
    assert app.session.project.series.new[-1] == 131


def test_a_guess_can_be_changed_and_cancel_loads_nothing(app, settle):
    dialog = app.open(CLEAN, review=True)
    dialog.form.lists["counts"].choose("cumulative")
    assert not dialog.open_button.isEnabled()
    settle()
    assert "add up to 7 cases" in dialog.summary.text()
    dialog.reject()
    assert not app.loaded and app.importer.dialog is None


def test_a_pasted_column_asks_for_its_start_and_is_not_written_to_disk(app, settle, home):
    QApplication.clipboard().setText("cases\n1\n4\n2\n5\n1\n0\n")
    app.importer.paste()
    settle()
    dialog = app.importer.dialog
    dialog.form.start.show_value(date(2020, 3, 1))
    app.click(dialog.answers[0])
    app.click(dialog.open_button)
    series = app.session.project.series
    assert (series.first, series.counts[-1]) == (date(2020, 3, 1), 13) and not list(home.iterdir())
    app.importer.reload()
    assert "came from no file" in app.failed[0]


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
            assert path.name.startswith("Yemen") and "'Marib'" in dialog.message.text()
            app.click(dialog.open_button)
        assert len(app.loaded) == before + 1, path.name


def test_one_of_many_diseases_is_picked_in_the_dialog(app, settle, shared):
    app.importer.open_files([shared / "published/weekly-infectious-disease-bulletin-cases.csv"], review=True)
    settle()
    dialog = app.importer.dialog
    assert "574 weekly reports" in dialog.summary.text() and "164,023 Dengue Fever" in dialog.summary.text()
    dialog.measure.choose("Mumps")
    assert "4,572 mumps cases" in dialog.summary.text()


def test_missing_dates_and_a_lone_date_are_settled_by_mouse(app, settle):
    rows = [f"2024-01-{day:02},{'' if day == 6 else 50}" for day in range(1, 13)]
    dialog = app.open("\n".join(["date,new cases", *rows, "2042-01-13,50"]))
    assert "mistyped" in dialog.message.text() and "--" not in dialog.message.text()
    app.click(dialog.answers[0])
    assert dialog.form.lists["missing_days"].currentText() == "Not reported (guessed)"
    assert "550 cases" in dialog.summary.text()
    dialog.form.lists["missing_days"].choose("estimate")
    settle()
    assert "600 cases" in dialog.summary.text()


def test_a_question_offers_all_its_answers(app, settle):
    names = [f"cases {word}" for word in ("red", "blue", "green", "pink", "grey", "brown", "black")]
    rows = [f"2024-01-0{day},Bo," + ",".join(str(n + 9 * (day % 2)) for n in range(7)) for day in range(1, 9)]
    dialog = app.open("\n".join([",".join(["date,region", *names]), *rows]))
    dialog.more_answers.choose(6)
    settle()
    assert dialog.attempt.dataset.get("Bo", "cases").counts[0] == 15


def test_a_column_is_made_a_rate_by_mouse(app, settle):
    dialog = app.open("date,ILI\n2024-01-06,50\n2024-01-13,20\n2024-01-20,70\n", review=True)
    dialog.preview.roles["ILI"].choose("ILI:rate")
    settle()
    assert "The last ILI is 70." in dialog.summary.text()
