import re
import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks.forecast.places import EUROPE
from core.analysis.forecast.learned.features import WEEKLY
from core.analysis.forecast.learned.network import trained
from training.examples import examples
from training.sources import real_panels


def test_nothing_late_or_from_the_european_contests_is_trained_on(shared):
    panels = {panel.name: panel for panel in real_panels(shared)}
    assert (
        max(str(panel.table.index[-1].date()) for panel in panels.values() if len(panel.table))
        == "2023-09-30"
    )
    contest = slice("2021-03-01", "2022-03-26")
    for name in ("influenza_germany", "ili_italy", "ili_europe", "ari_europe"):
        assert panels[name].table[contest].isna().all().all()
    cases = panels["covid_cases"].table.join(panels["covid_cases_held_out"].table)
    assert cases[contest][["France", "United Kingdom", "Czechia"]].isna().all().all()
    who = panels["covid_cases_who"].table[contest].dropna(axis=1, how="all")
    assert "Brazil" in who and not who.columns.str.startswith(EUROPE).any()
    assert cases[contest]["Brazil"].notna().all() and cases[:"2021-02-27"]["France"].notna().all()


def test_the_shipped_weights_fit_todays_features():
    made = examples([], WEEKLY, 3000, np.random.default_rng(0))
    assert np.isfinite(made.inputs).all() and np.isfinite(made.guides).all()
    assert trained("week")["first.weight"].shape[1] == made.inputs.shape[1]


def test_training_lists_every_library_that_it_imports():
    code = "import sys; known = set(sys.modules); import training.examples; print(*set(sys.modules) - known)"
    root = Path(__file__).parents[2]
    loaded = subprocess.run(
        [sys.executable, "-c", code], cwd=root, capture_output=True, text=True, check=True
    )
    ours = [name for name in loaded.stdout.split() if name.startswith(("core.", "training."))]
    files = [path for name in ours if (path := root / f"{name.replace('.', '/')}.py").exists()]
    imported = {
        name
        for path in files
        for name in re.findall(r"^(?:from|import) (\w+)", path.read_text("utf-8"), re.M)
    }
    listed = set(re.findall(r"^\w+", (root / "training" / "requirements.txt").read_text(), re.M))
    assert imported - sys.stdlib_module_names - {"core", "resources", "training"} <= listed
