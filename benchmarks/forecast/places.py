"""The places and dates on which forecasts are tuned and scored."""

from datetime import date, timedelta
from pathlib import Path

from core.data.dataset import Dataset
from core.data.load import load
from core.data.names import PART_OF

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
EUROPE = (
    "Austria", "Belgium", "Bulgaria", "Croatia", "Cyprus", "Czechia", "Denmark", "Estonia", "Finland", "France",
    "Germany", "Greece", "Hungary", "Iceland", "Ireland", "Italy", "Latvia", "Liechtenstein", "Lithuania",
    "Luxembourg", "Malta", "Netherlands", "Norway", "Poland", "Portugal", "Romania", "Slovakia", "Slovenia",
    "Spain", "Sweden", "Switzerland", "United Kingdom",
)  # fmt: skip


def weekly(first: date, last: date) -> list[date]:
    return [first + timedelta(days) for days in range(0, (last - first).days + 1, 7)]


# No week that is forecast from BEFORE or AFTER is also forecast from DURING.
BEFORE = weekly(date(2020, 3, 14), date(2021, 2, 6))
DURING = weekly(date(2021, 3, 6), date(2022, 2, 26))
AFTER = weekly(date(2022, 3, 26), date(2023, 2, 4))


def read(folder: str, pattern: str = "*.csv") -> Dataset:
    return load(sorted((DATA / folder).glob(pattern)))


def elsewhere(jhu: Dataset) -> list[str]:
    """The countries outside the test bed."""
    return [region for region in jhu.regions if PART_OF not in region and region not in EUROPE]
