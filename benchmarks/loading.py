"""Loading time as a ratio to pandas.read_csv, and how time and memory grow with size.

    python benchmarks/loading.py [FOLDER]

FOLDER holds the public data (default: ../shared/data). Larger files repeat its rows under new names.
"""

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from string import ascii_uppercase

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from core.data.load import load


def enlarged(source: Path, column: str, times: int, target: Path) -> Path:
    table = pd.read_csv(
        source, sep="\t" if source.suffix == ".tsv" else ",", dtype=str, keep_default_na=False
    )
    copies = (table.assign(**{column: table[column] + f" {copy}"}) for copy in range(times))
    pd.concat(copies).to_csv(target, index=False)
    return target


def line_list(rows: int, target: Path) -> Path:
    """A simulated list of cases."""
    rng = np.random.default_rng(0)
    columns = {
        "id": np.arange(rows),
        "onset date": np.datetime64("2020-01-01") + rng.integers(0, 700, rows).astype("timedelta64[D]"),
        "district": np.char.add("District ", rng.integers(0, 300, rows).astype(str)),
        "age": rng.integers(0, 100, rows),
        "sex": rng.choice(["F", "M"], rows),
    }
    pd.DataFrame(columns).to_csv(target, index=False)
    return target


def with_gaps(target: Path) -> Path:
    """Simulated daily counts in 2,000 counties, with a tenth of the rows absent."""
    rng = np.random.default_rng(0)
    days, counties = np.divmod(np.flatnonzero(rng.random(1_000_000) > 0.1), 2000)
    columns = {
        "date": np.datetime64("2020-01-01") + days.astype("timedelta64[D]"),
        "county": np.char.add("County ", counties.astype(str)),
        "new cases": rng.poisson(40, len(days)),
    }
    pd.DataFrame(columns).to_csv(target, index=False)
    return target


def long_export(districts: int, target: Path) -> Path:
    """A simulated DHIS2 export of 25 diseases over 8 years, a row for each count that is not zero."""
    rng = np.random.default_rng(0)
    weeks = np.array([f"{year}W{week}" for year in range(2017, 2025) for week in range(1, 53)])
    target.write_text("Data,Period,Organisation unit,Value\n")
    for at, name in enumerate(
        ["Malaria", "Cholera", *(f"Disease {letter}" for letter in ascii_uppercase[:23])]
    ):
        counts = rng.poisson(200 * 0.7**at, (districts, len(weeks)))
        district, week = np.nonzero(counts)
        rows = {"a": f"{name} cases", "b": weeks[week], "c": np.char.add("District ", district.astype(str))}
        pd.DataFrame(rows | {"d": counts[district, week]}).to_csv(target, mode="a", header=False, index=False)
    return target


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    data = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[2] / "shared" / "data"
    jhu = data / "jhu-final/time_series_covid19_confirmed_global.csv"
    who = data / "who/who-daily-2020-06-25.csv"
    cases: dict[str, Callable[[Path], Path]] = {
        **{f"JHU x{n}": partial(enlarged, jhu, "Country/Region", n) for n in (1, 10, 30)},
        **{f"WHO x{n}": partial(enlarged, who, "Country", n) for n in (3, 30)},
        "WHO 2025 x10": partial(enlarged, data / "published/WHO-COVID-19-global-data.csv", "Country", 10),
        "RKI x30": partial(enlarged, data / "published/IfSG_Influenzafaelle.tsv", "Region", 30),
        "ERVISS x20": partial(enlarged, data / "published/nonSentinelSeverity.csv", "countryname", 20),
        "FluSight x60": partial(
            enlarged, data / "published/target-hospital-admissions.csv", "location_name", 60
        ),
        "gaps": with_gaps,
        **{f"export {n}": partial(long_export, n) for n in (150, 1500)},
        "line list": partial(line_list, 1_000_000),
    }
    print(f"{'file':13} {'MB':>6} {'pandas s':>9} {'load s':>7} {'ratio':>6} {'peak MB':>8}")
    with tempfile.TemporaryDirectory() as folder:
        for name, write in cases.items():
            path = write(Path(folder) / "confirmed.csv")
            pairs = [(seconds(partial(pd.read_csv, path)), seconds(partial(load, [path]))) for _ in range(5)]
            theirs, ours = np.min(pairs, axis=0)
            tracemalloc.start()
            load([path])
            peak = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            size = path.stat().st_size / 1e6
            print(f"{name:13} {size:6.1f} {theirs:9.2f} {ours:7.2f} {ours / theirs:6.1f} {peak:8.0f}")


if __name__ == "__main__":
    main()
