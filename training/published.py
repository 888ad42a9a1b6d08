"""Panels from files as their publishers export them: COVID-19 since 2022, hospital figures, and rarer diseases."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from core.analysis.forecast.learned.family import LATER_COVID_FROM
from core.analysis.forecast.learned.features import count_scale
from training.panel import LAST_DAY, Panel

# Diseases in SurvStat's export that are held out, or that other files already hold for Germany.
_ELSEWHERE = (
    "Norovirus", "Influenza", "Borreliose", "Keuchhusten", "Legionellose", "Meningo", "Röteln", "Malaria",
    "Campylobacter", "Salmonellose", "RSV", "Respirat",
)  # fmt: skip


def published_panels(folder: Path) -> Iterator[Panel]:
    yield from _who(folder)
    yield from _severity(folder)
    yield _respiratory_illness(folder)
    yield _notifiable(folder)


def _who(folder: Path) -> Iterator[Panel]:
    """The countries that went on reporting most weeks. Their zeros are missed reports."""
    rows = pd.read_csv(folder / "WHO-COVID-19-global-data.csv", parse_dates=["Date_reported"])
    for measure in ("cases", "deaths"):
        table = rows.pivot(index="Date_reported", columns="Country", values=f"New_{measure}")[:LAST_DAY]
        later = table[table.index >= LATER_COVID_FROM]
        table = table.loc[:, ((later > 0).mean() > 0.75) & (later.median() >= 10)]
        yield Panel(f"covid_{measure}_who", "later covid", table.where(table > 0))


def _severity(folder: Path) -> Iterator[Panel]:
    for (pathogen, indicator), table in _erviss(
        folder / "nonSentinelSeverity.csv", ["pathogen", "indicator"]
    ):
        if pathogen == "SARS-CoV-2":
            yield Panel(
                f"covid_{indicator}_europe", "later covid", table, level=indicator.endswith("inpatients")
            )
        elif indicator == "hospitaladmissions":
            yield Panel(f"{pathogen.lower()}_admissions_europe", "weekly", table)


def _respiratory_illness(folder: Path) -> Panel:
    table = dict(_erviss(folder / "ILIARIRates.csv", ["indicator"]))["ARIconsultationrate",]
    table = table[:LAST_DAY].dropna(axis=1, thresh=20)
    return Panel("ari_europe", "weekly", table.apply(lambda rates: rates * count_scale(rates.to_numpy())))


def _notifiable(folder: Path) -> Panel:
    """A column for each disease. An empty cell is zero, once the disease has been reported."""
    table = pd.read_csv(folder / "survstat_Data.csv", sep="\t", encoding="utf-16", header=1, index_col=0).T
    table = table.set_axis(_sundays(table.index.str.replace("KW", "W")))
    table = table.loc[:, (table.sum() > 3000) & ~table.columns.str.startswith(_ELSEWHERE)]
    table = table.fillna(0).where(table.notna().cummax()).asfreq("7D")
    return Panel("notifiable_germany", "weekly", table, pooled=False)


def _erviss(path: Path, keys: list[str]) -> Iterator[tuple[tuple, pd.DataFrame]]:
    """Countries by week, for all ages."""
    rows = pd.read_csv(path).query("age == 'total'")
    for key, own in rows.assign(date=_sundays(pd.Index(rows.yearweek))).groupby(keys):
        yield key, own.pivot_table(index="date", columns="countryname", values="value").asfreq("7D")


def _sundays(iso_weeks: pd.Index) -> pd.DatetimeIndex:
    return pd.to_datetime(iso_weeks + "-7", format="%G-W%V-%u")
