"""Two-week forecasts of occupancy in Italy's regions, March and April 2020, against a flat forecast.

python -m benchmarks.forecast.hospital
"""

from datetime import date, timedelta

import numpy as np

from benchmarks.forecast.places import read
from core.analysis.hospital.record import Record, record
from core.analysis.hospital.settings import Care, Hospital, Match
from core.data.dataset import Dataset
from core.data.disease import Disease

NAMED = ("Lombardia", "Veneto")
DATES = [date(2020, 3, 1) + timedelta(day) for day in range(61)]  # those that the file cannot score drop out
PERIODS = {"March": DATES[:31], "April": DATES[31:], "both": DATES}


def scored(data: Dataset, region: str, unit: str, dates: list[date], what: Match) -> Record:
    found = record(data, data.get(region), unit, dates, Care(), Disease(), what)
    assert found is not None
    return found


if __name__ == "__main__":
    data, default = read("italy-dpc", "*regioni*"), Hospital().match
    print("Intensive care: region, forecasts made in, number, error, flat error, ratio, inside the 95% range")
    for region in NAMED:
        for period, dates in PERIODS.items():
            one = scored(data, region, "icu", dates, default)
            print(
                f"{region:10} {period:6} {one.forecasts:3} {one.error:6.0f} {one.flat_error:6.0f} "
                f"{one.error / one.flat_error:5.2f} {one.covered:5.0%}"
            )
    others = [region for region in data.regions if region not in NAMED]
    print(
        f"The {len(others)} other regions, weekly: unit, what is fitted, median ratio, better than flat, inside"
    )
    for unit in ("icu", "beds"):
        for what in ("shares", "stays", "none"):
            found = [scored(data, region, unit, DATES[2::7], what) for region in others]
            ratios = np.array([one.error / one.flat_error for one in found])
            inside = np.mean([one.covered for one in found])
            print(
                f"{unit:5} {what:7} {np.median(ratios):5.2f} {(ratios < 1).sum():3} {inside:5.0%}", flush=True
            )
