"""The real series that are trained on, as panels of regions by period, without what may not be trained on."""

import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from core.analysis.forecast.learned.features import count_scale
from training.panel import LAST_DAY, Panel
from training.published import published_panels

CONTEST = slice("2021-02-28", "2022-03-26")  # every day that the European COVID-19 contests score
# Files that are left out with --hold-out, by the start or end of their names: whole diseases or whole places.
HELD_OUT = (
    "rsv_", "lassa_", "pertussis_", "norovirus_", "_singapore", "_srilanka", "ili_france", "influenza_germany",
    "influenza_australia", "scrub_typhus_", "legionellosis_", "lyme_", "ebola_", "zika_", "sars_", "mers_",
    "cholera_yemen", "measles_niamey", "diphtheria_coxs", "malaria_", "_laos", "rubella_", "meningococcal_",
)  # fmt: skip
_EUROPEAN_FILES = ("germany", "saxony", "nrw", "italy", "france", "europe")
_NOMINAL_DATES = ("baltimore", "bombay", "hong_kong", "kosovo")
_OTHER_SPELLINGS = ("Czech", "England", "Scotland", "Wales", "Northern Ireland", "French")


def is_held_out(name: str) -> bool:
    return name.startswith(HELD_OUT) or name.endswith((*HELD_OUT, "held_out"))


def country_is_held_out(country: str) -> bool:
    """A quarter of the countries in the COVID-19 data."""
    return zlib.crc32(country.encode()) % 4 == 0


def real_panels(data: Path) -> list[Panel]:
    """Everything up to `LAST_DAY`, with the European contests' countries blank during those contests."""
    europe = tuple(pd.read_csv(data / "hubs/europe-covid-cases-2021/editions.csv.gz").region.unique())
    panels = (*_diseases(data), *_hub_histories(data), *_covid(data), *published_panels(data / "published"))
    return [_allowed(panel, europe) for panel in panels]


def _allowed(panel: Panel, europe: tuple[str, ...]) -> Panel:
    def cut(table: pd.DataFrame) -> pd.DataFrame:
        table = table[:LAST_DAY].astype(float)
        whole = any(place in panel.name for place in _EUROPEAN_FILES)
        barred = [name for name in table if whole or name.startswith((*europe, *_OTHER_SPELLINGS))]
        # A period is dated by its last day, so the one that ends after the contest may still overlap it.
        last = pd.Timestamp(CONTEST.stop) + pd.Timedelta(days=panel.step - 1)
        table.loc[CONTEST.start : last, barred] = np.nan  # type: ignore[misc]
        return table

    return replace(panel, table=cut(panel.table), cases=None if panel.cases is None else cut(panel.cases))


def _diseases(data: Path) -> Iterator[Panel]:
    for group in ("weekly", "monthly", "outbreaks"):
        for path in sorted((data / "diseases" / group).glob("*.csv")):
            rows = pd.read_csv(
                path, dtype={"region": str}, keep_default_na=False, na_values=[""], parse_dates=["date"]
            )
            table = rows.pivot(index="date", columns="region", values="new_cases")
            yield Panel(path.stem, group, table, dated=not any(word in path.stem for word in _NOMINAL_DATES))
    for name in ("sari_parana", "sari_belo_horizonte", "dengue_puerto_rico"):
        rows = pd.read_csv(data / f"diseases/delays/{name}.csv", parse_dates=["date"])
        weeks = rows.groupby("date").new_cases.sum().resample("W-SAT").sum()
        yield Panel(name, "weekly", weeks.iloc[1:-8].to_frame(name))
    for name in ("hus_o104_germany_2011", "mers_korea_2015"):
        rows = pd.read_csv(data / f"diseases/delays/{name}.csv", parse_dates=["date"])
        yield Panel(
            name, "outbreaks", rows.groupby("date").new_cases.sum().resample("D").sum().to_frame(name)
        )


def _hub_histories(data: Path) -> Iterator[Panel]:
    """The years before the hub seasons, from each hub's first edition."""
    for name, folder in (("admissions_us", "us-flu-2023"), ("ili_europe", "europe-ili-2024")):
        rows = pd.read_csv(data / "hubs" / folder / "editions.csv.gz", parse_dates=["date"])
        first = rows[rows.edition == rows.edition.min()]
        table = first.pivot(index="date", columns="region", values="value").asfreq("7D")[:LAST_DAY]
        table = table.dropna(axis=1, how="all")
        if name == "ili_europe":
            table = table.apply(lambda rates: rates * count_scale(rates.to_numpy()))
        yield Panel(name, "weekly", table)


def _covid(data: Path) -> Iterator[Panel]:
    def daily(measure: str, provinces_of: str = "") -> pd.DataFrame:
        rows = pd.read_csv(data / f"jhu-final/time_series_covid19_{measure}_global.csv")
        if provinces_of:
            rows = rows[rows["Country/Region"] == provinces_of]
        totals = (
            rows.groupby("Province/State" if provinces_of else "Country/Region")
            .sum(numeric_only=True)
            .iloc[:, 2:]
            .T
        )
        return totals.set_axis(pd.to_datetime(totals.index, format="%m/%d/%y")).diff().iloc[1:]

    yield Panel("covid_china_2020", "outbreaks", daily("confirmed", "China")[:"2020-04-30"])
    cases, deaths = daily("confirmed"), daily("deaths")
    busy = cases.columns[cases.sum() > 20_000]
    for suffix, wanted in (("", False), ("_held_out", True)):
        countries = [name for name in busy if country_is_held_out(name) == wanted]
        yield Panel(f"covid_cases{suffix}", "covid", cases[countries])
        yield Panel(f"covid_deaths{suffix}", "covid", deaths[countries], cases[countries])
