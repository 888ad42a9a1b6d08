"""Redraws the pictures of the manual and the README from the real window, on the bundled samples.

python packaging/screenshots.py
"""

import os
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PIL import Image  # noqa: E402
from PySide6.QtWidgets import QWidget  # noqa: E402

from core.analysis.scenarios.settings import Intervention, Scenario  # noqa: E402
from core.data.samples import SAMPLES  # noqa: E402
from gui.app import start  # noqa: E402
from gui.background.workers import stop_workers  # noqa: E402
from gui.self_test import settle  # noqa: E402

RISING = "Westhaven (simulated)"


def save(widget: QWidget, name: str) -> None:
    settle()
    path = ROOT / "docs" / "images" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    widget.grab().save(str(path))
    with Image.open(path) as picture:  # a palette makes it a third of the size
        picture.convert("RGB").quantize(dither=Image.Dither.NONE).save(path, optimize=True)


def main() -> None:
    _app, window = start([])
    window.errors.remove()
    session = window.session
    window.resize(1280, 660)
    window.importer.open_files([next(one.path for one in SAMPLES if one.key == "regions")], review=True)
    settle()
    assert window.importer.dialog
    save(window.importer.dialog, "reading")
    window.open_sample("seasons")
    settle()
    window.banner.hide()
    for page, name in (
        ("Table", "table"),
        ("Heat map", "heat-map"),
        ("Season's outlook", "season"),
        ("Now", "situation"),
    ):
        window.open_tab(page)
        save(window, name)
    for code in ("es", "fr", "pt"):
        window.change_language(code)
        save(window, f"situation-{code}")
    window.change_language("en")
    window.open_report()
    assert window.report_dialog
    save(window.report_dialog, "report")
    window.report_dialog.close()
    window.open_sample("italy")
    settle()
    session.replace("Window", session.project.asking(session.project.settings.but(end=date(2020, 4, 19))))
    window.open_tab("Curve")
    window.banner.hide()
    save(window, "fit")
    window.open_sample("regions")
    settle()
    window.banner.hide()
    project = session.project.showing(RISING).using("sird")
    measure = Intervention(start=project.series.last + timedelta(days=3))
    scenarios = project.scenarios.putting(Scenario(name="Lockdown", measures=(measure,)))
    hospital = project.hospital.with_capacity(RISING, "icu", 60)
    session.replace("Plan", project.but(scenarios=scenarios, hospital=hospital))
    for tab in ("Scenarios", "Hospital"):
        window.open_tab(tab)
        save(window, tab.lower())
    stop_workers()


if __name__ == "__main__":
    os.environ["EPIPEAK_LANGUAGE"] = "en"
    with tempfile.TemporaryDirectory() as os.environ["EPIPEAK_HOME"]:
        main()
