"""The window's language: the one that the user chose, or else the system's."""

import os
from functools import cache

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from core.text.i18n import language, set_language
from core.text.languages import nearest_language
from gui.state import preferences


def system_languages() -> list[str]:
    """EPIPEAK_LANGUAGE stands in for the system's, where a run must not depend on the computer."""
    named = os.environ.get("EPIPEAK_LANGUAGE")
    return [named] if named else QLocale.system().uiLanguages()


def system_decimal_mark() -> str:
    named = os.environ.get("EPIPEAK_LANGUAGE")
    return (QLocale(named) if named else QLocale.system()).decimalPoint()


def wanted_language() -> str:
    """A chosen language whose catalogue has gone gives way to the system's."""
    return nearest_language([preferences.recall().language, *system_languages()])


def qt_locale() -> QLocale:
    locale = QLocale(language())
    return QLocale("en_GB") if language() == "en" or locale.language() == QLocale.Language.C else locale


@cache
def _translator() -> QTranslator:
    return QTranslator(QCoreApplication.instance())


def speak(code: str) -> None:
    """For all that is made from now on, in every thread, and for Qt's own buttons, menus and dialogs."""
    set_language(code)
    QLocale.setDefault(qt_locale())
    translator, folder = _translator(), QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    QCoreApplication.removeTranslator(translator)
    names = (code, QLocale(code.partition("_")[0]).name())  # Qt has pt_BR, and no plain pt
    if code != "en" and any(translator.load(f"qtbase_{name}", folder) for name in names):
        QCoreApplication.installTranslator(translator)
