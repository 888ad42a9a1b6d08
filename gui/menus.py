"""Every action of the window, declared once for the menus and their shortcuts."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, Protocol

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from core.data.sources.bundled import SAMPLES
from core.project.examples import EXAMPLES, Example
from core.text.i18n import tr, trc
from core.text.languages import language_codes, language_name
from gui.importing.controller import Importer
from gui.state import preferences
from gui.state.recovery import Recovery
from gui.state.session import Session
from gui.tabs.places import PLACES


class Commands(Protocol):
    """What the menus ask of the window."""

    session: Session
    importer: Importer
    recovery: Recovery

    def menuBar(self) -> QMenuBar: ...
    def close(self) -> bool: ...
    def cancel(self) -> None: ...
    def choose_files(self) -> None: ...
    def choose_language(self, code: str) -> None: ...
    def find_region(self) -> None: ...
    def open_example(self, example: Example) -> None: ...
    def open_manual(self) -> None: ...
    def open_paths(self, paths: Sequence[Path | str]) -> None: ...
    def open_report(self) -> None: ...
    def open_sample(self, key: str) -> None: ...
    def open_tab(self, title: str) -> QWidget: ...
    def save(self, choose: bool = False) -> None: ...
    def show_about(self) -> None: ...
    def show_log(self) -> None: ...


class Entry(NamedTuple):
    key: str
    text: str
    run: Callable[[], object]
    shortcut: str = ""
    tip: str = ""
    needs_data: bool = False
    ticked: bool | None = None  # for one of a menu's alternatives


# None is a separator. A submenu that is given as a function is filled each time that it opens.
Menu = Sequence["Entry | QAction | tuple[str, Menu | Callable[[], list[Entry]]] | None"]


# macOS moves these to the application's menu. Left to itself, it would know them by their English alone.
_ROLES = {"quit": QAction.MenuRole.QuitRole, "about": QAction.MenuRole.AboutRole}


def _recent(window: Commands) -> list[Entry]:
    paths = map(Path, preferences.recall().recent)
    return [
        Entry("", path.name.replace("&", "&&"), partial(window.open_paths, [path]), tip=str(path))
        for path in paths
    ]


def _unsaved(window: Commands) -> list[Entry]:
    return [
        Entry("", tr("Work of {time}", time=c.time), partial(window.recovery.recover, c))
        for c in window.recovery.copies()
    ]


def _fit(window: Commands) -> None:
    window.open_tab("Fit a model")
    window.session.fitter.fit()


def _languages(window: Commands) -> Menu:
    """Each is named in itself, so that it can be found from any other."""
    codes, chosen = language_codes(), preferences.recall().language
    names = {"": tr("System default"), **{code: language_name(code) for code in codes}}
    chosen = chosen if chosen in codes else ""
    system, *others = (
        Entry(f"language {code}".strip(), name, partial(window.choose_language, code), ticked=code == chosen)
        for code, name in names.items()
    )
    return [system, None, *others]


class _Step(QAction):
    """Undo or Redo. Qt's own would join its verb to the name of the step."""

    def __init__(self, session: Session, back: bool, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._back, stack = session, back, session.undo_stack
        self.setShortcuts(QKeySequence.StandardKey.Undo if back else QKeySequence.StandardKey.Redo)
        self.triggered.connect(stack.undo if back else stack.redo)
        (stack.undoTextChanged if back else stack.redoTextChanged).connect(self._follow)
        self._follow(stack.undoText() if back else stack.redoText())

    def _follow(self, key: str) -> None:
        step = self._session.step_name(key).replace("&", "&&")
        self.setEnabled(bool(key))
        if self._back:
            self.setText(tr("&Undo {step}", step=step) if step else tr("&Undo"))
        else:
            self.setText(tr("&Redo {step}", step=step) if step else tr("&Redo"))


class _NeedingData(QActionGroup):
    """Actions that are greyed while the window is empty."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self.setExclusive(False)
        session.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        self.setEnabled(not self._session.project.empty)


def _menus(window: Commands, owner: QWidget) -> dict[str, Menu]:
    importer, session = window.importer, window.session
    return {
        tr("&File"): [
            Entry(
                "open",
                tr("&Open a file…"),
                window.choose_files,
                "Ctrl+O",
                tr("A spreadsheet or CSV file of counts, or a saved project."),
            ),
            (tr("Open rece&nt"), partial(_recent, window)),
            Entry("review", tr("Open with &choices…"), partial(importer.choose_files, review=True)),
            Entry(
                "paste",
                tr("&Paste a table"),
                importer.paste,
                "Ctrl+V",
                tr("Cells that you copied in a spreadsheet."),
            ),
            Entry(
                "download",
                tr("&Download public data…"),
                importer.download,
                "Ctrl+D",
                tr("From WHO, CDC, ECDC, RKI or any address."),
            ),
            (
                tr("Sa&mples"),
                [Entry(f"sample {s.key}", tr(s.title), partial(window.open_sample, s.key)) for s in SAMPLES],
            ),
            Entry(
                "reload",
                tr("Re&load the data"),
                importer.reload,
                "Ctrl+R",
                tr("Read today's edition and fit again."),
                True,
            ),
            Entry(
                "reread",
                tr("Change how it was read…"),
                partial(importer.reload, review=True),
                needs_data=True,
            ),
            None,
            Entry(
                "save",
                tr("&Save the project"),
                window.save,
                "Ctrl+S",
                tr("The data and all your work, in one file."),
                True,
            ),
            Entry(
                "save as",
                tr("Save the project &as…"),
                partial(window.save, choose=True),
                "Ctrl+Shift+S",
                needs_data=True,
            ),
            (tr("Recover &unsaved work"), partial(_unsaved, window)),
            Entry(
                "report",
                tr("&Report…"),
                window.open_report,
                "Ctrl+P",
                tr("Preview it, and save it as PDF, Word, HTML or Excel."),
                True,
            ),
            None,
            Entry("quit", tr("&Quit"), window.close, "Ctrl+Q"),
        ],
        tr("&Edit"): [_Step(session, True, owner), _Step(session, False, owner)],
        tr("&Model"): [
            Entry("fit", tr("&Fit"), partial(_fit, window), "F5", needs_data=True),
            Entry("cancel", tr("&Cancel"), window.cancel, "Esc"),
        ],
        tr("&View"): [
            Entry(
                "search",
                tr("Find a &region"),
                window.find_region,
                "Ctrl+F",
                needs_data=True,
            ),
            None,
            *(
                Entry(
                    f"tab {place.title}",
                    tr(place.title),
                    partial(window.open_tab, place.title),
                    f"Ctrl+{n}",
                    needs_data=True,
                )
                for n, place in enumerate(PLACES, start=1)
            ),
        ],
        tr("&Language"): _languages(window),
        tr("&Help"): [
            Entry("manual", tr("&Manual"), window.open_manual, "F1"),
            (
                tr("&Guided examples"),
                [
                    Entry(f"example {n}", tr(e.title), partial(window.open_example, e))
                    for n, e in enumerate(EXAMPLES)
                ],
            ),
            Entry("log", tr("Show the &log of errors"), window.show_log),
            Entry("about", tr("&About Epipeak"), window.show_about),
        ],
    }


def _add(menu: QMenu, entry: Entry) -> QAction:
    action = QAction(entry.text, menu)
    action.setShortcut(entry.shortcut)
    action.setStatusTip(entry.tip)
    action.setMenuRole(_ROLES.get(entry.key, QAction.MenuRole.NoRole))
    if entry.ticked is not None:
        action.setCheckable(True)
        action.setChecked(entry.ticked)
        (menu.findChild(QActionGroup) or QActionGroup(menu)).addAction(action)
    action.triggered.connect(lambda: entry.run())
    menu.addAction(action)
    return action


def _refill(menu: QMenu, entries: Callable[[], list[Entry]]) -> None:
    menu.clear()
    for entry in entries():
        _add(menu, entry)
    if menu.isEmpty():
        menu.addAction(trc("empty menu", "None")).setEnabled(False)


def build_menus(window: Commands, owner: QWidget) -> dict[str, QAction]:
    """Fill the menu bar afresh, with menus that last as long as `owner`. Returns the actions by key."""
    actions: dict[str, QAction] = {}
    needing_data = _NeedingData(window.session, owner)

    def fill(menu: QMenu, entries: Menu) -> None:
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            elif isinstance(entry, QAction):
                menu.addAction(entry)
            elif isinstance(entry, Entry):
                actions[entry.key] = _add(menu, entry)
                if entry.needs_data:
                    needing_data.addAction(actions[entry.key])
            else:
                # In PySide 6.9, which macOS gets, one that addMenu makes can lose its Python side.
                menu.addMenu(inner := QMenu(entry[0], menu))
                if callable(entry[1]):
                    inner.aboutToShow.connect(partial(_refill, inner, entry[1]))
                else:
                    fill(inner, entry[1])

    window.menuBar().clear()
    for title, entries in _menus(window, owner).items():
        fill(menu := QMenu(title, owner), entries)
        window.menuBar().addMenu(menu)
    return actions
