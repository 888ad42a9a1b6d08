"""A simulated country's weekly export, as DHIS2 writes it: several diseases, three levels, and no zeros."""

import numpy as np
import pandas as pd

from core.data.choices import ImportChoices
from core.data.load import load

DISTRICTS = {f"D{at}": "North" if at < 5 else "South" for at in range(10)}


def export(weeks=60, silent=("D1", "D7"), seed=0):
    """Its last week has 3 cholera cases and a death in D2, and no report from the `silent` districts."""
    random, rows = np.random.default_rng(seed), []
    for week, day in enumerate(pd.date_range("2023-01-08", periods=weeks, freq="7D")):
        year, number, _ = day.isocalendar()
        for district, province in DISTRICTS.items():
            last, malaria = week == weeks - 1, random.poisson(200 + 100 * np.sin(week / 8))
            counts = [
                malaria,
                random.poisson(1),
                random.poisson(2),
                *((3, 1) if last and district == "D2" else (0, 0)),
            ]
            counts = [0] * 5 if last and district in silent else counts
            cells = [count or None for count in counts]
            rows.append(
                (
                    f"{year}W{number}",
                    "Simulia",
                    province,
                    district,
                    f"id{district}",
                    *cells,
                    9 * any(counts),
                    10,
                )
            )
    names = "Paludisme cas,Paludisme décès,Lèpre cas,Choléra cas,Choléra décès,"
    names += "Form - Actual reports,Form - Expected reports"
    columns = f"periodid,orgunitlevel1,orgunitlevel2,orgunitlevel3,organisationunitcode,{names}".split(",")
    return pd.DataFrame(rows, columns=columns)


def written(table, path):
    table.to_csv(path, index=False, float_format="%.0f")
    return path


def loaded(folder, *more, table=None, **choices):
    path = written(export() if table is None else table, folder / "simulated.csv")
    return load([path, *more], ImportChoices(**choices))
