"""The projects that are swept: real series at many dates, and a year of Reloads with all that can go wrong."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from core.data.choices import ImportChoices
from core.data.load import load
from core.project import Project, start_project


def at_many_dates(files: Sequence[Path], count: int, random: np.random.Generator) -> Iterator[Project]:
    """Random regions of the data in some files, each as of a random one of its dates."""
    data = load(files)
    for region in random.choice(data.regions, count):
        project = start_project(data, str(region))
        triangle = data.triangle(project.series)
        day = random.choice(project.series.dates if triangle is None else np.unique(triangle.reported)).item()
        yield project.but(forecast=project.forecast.but(as_of=day))


def reloaded(
    table: pd.DataFrame, folder: Path, weeks: int, random: np.random.Generator
) -> Iterator[tuple[Project, Project]]:
    """Each week's project after Reload, and the same file opened alone. `table` has a column of counts for each place.

    The counts are real. Their late reports, slips, revisions, silent places and new diseases are simulated.
    """
    project, scale, path = None, 1.0, folder / "simulated_editions.csv"
    late, arrives = random.uniform(0, 0.3, table.shape[1]) * (random.random() < 0.7), random.integers(weeks)
    for week in range(weeks):
        if week and random.random() < 0.1:  # nobody reloads
            continue
        known = table.iloc[: len(table) - weeks + week + 1].astype(float)
        scale *= random.choice([1, 1.1, 2, 0.5], p=[0.88, 0.06, 0.03, 0.03])
        known.iloc[-3:] *= 1 - np.outer([0.1, 0.3, 1], late)
        if random.random() < 0.15:  # a slip, which the next edition corrects
            known.iloc[-random.integers(1, 4), random.integers(table.shape[1])] *= random.choice([10, 0.1])
        known.iloc[-1, 1:] = known.iloc[-1, 1:].where(random.random(table.shape[1] - 1) > 0.1)
        rows = (known * scale).round().stack().dropna().rename("dengue cases").reset_index()
        if week >= arrives:
            rows["cholera cases"] = (rows.date >= table.index[len(table) - weeks + arrives]) * (
                rows["dengue cases"] % 5
            )
        rows.to_csv(path, index=False, float_format="%.0f")
        data = load([path])
        project = project.renewed(data, ImportChoices()) if project else start_project(data)
        measure = project.measure
        for region in (data.whole, str(random.choice(table.columns))):
            yield project.showing(region, measure), start_project(data, region, measure)
