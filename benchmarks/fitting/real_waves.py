"""Real waves whose end is known, split by place and disease into those to learn from and those held out."""

import zlib
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from core.data.dataset import Dataset
from core.data.disease import Disease, default_disease, diseases_named
from core.data.load import load
from core.data.names import PART_OF
from core.data.waves import crest_of, find_waves

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
FEWEST = 200  # counts in a wave
_REGIONS = 4  # the largest of each file


class Case(NamedTuple):
    """One wave, from `start` to `end`, as it stood on `as_of`."""

    source: str
    dataset: Dataset
    region: str
    disease: Disease
    start: date
    as_of: date
    end: date

    def __str__(self) -> str:
        return f"{self.source}, {self.region}, {self.as_of}"


@cache
def sources() -> list[tuple[str, Dataset, list[str], Disease, bool]]:
    """Each source's name, data, regions and disease, and whether it is held out.

    COVID-19 is split by country. Every other disease is wholly on one side.
    """
    jhu = load(sorted((DATA / "jhu-final").glob("*.csv")))
    countries = [name for name in jhu.regions if PART_OF not in name]
    found = [
        ("jhu-final", jhu, [name for name in countries if _held_out(name) == held], default_disease(), held)
        for held in (False, True)
    ]
    for name in pd.read_csv(DATA / "diseases" / "sources.csv").file:
        if not name.startswith("delays"):
            data, stem = load([DATA / "diseases" / name]), Path(name).stem
            largest = sorted(data.regions, key=lambda region: -data.get(region).counts[-1])[:_REGIONS]
            disease = next(iter(diseases_named(stem)), default_disease())
            kind = disease.name if diseases_named(stem) else stem.split("_")[0]
            found.append((name, data, largest, disease, _held_out(kind)))
    return found


def _held_out(name: str) -> bool:
    return zlib.crc32(name.encode()) % 2 == 1


def _waves(data: Dataset, region: str) -> Iterator[tuple[date, date]]:
    series = data.get(region)
    waves = find_waves(series.bridged)
    for wave in waves:
        part = series.between(wave.start, wave.end)
        whole = len(part) > 8 and not len(part.unreported) and part.counts[-1] - part.counts[0] >= FEWEST
        if whole and (wave is not waves[-1] or crest_of(part).share < 0.05):
            begun = part.dates[np.argmax(part.counts - part.counts[0] >= 0.01 * np.ptp(part.counts))]
            yield begun.item(), wave.end


def cases(held_out: bool, count: int, seed: int = 0) -> list[Case]:
    """Waves cut at random dates. A third are COVID-19, and the other files have equal chances."""
    random, pools = np.random.default_rng(seed), []
    for name, data, regions, disease, held in sources():
        waves = [(region, *wave) for region in regions if held == held_out for wave in _waves(data, region)]
        if waves:
            pools.append((name, data, disease, waves))
    found = []
    while len(found) < count:
        name, data, disease, waves = pools[0 if random.random() < 1 / 3 else random.integers(1, len(pools))]
        region, start, end = waves[random.integers(len(waves))]
        series = data.get(region).between(end=start + timedelta(random.uniform(0.1, 1) * (end - start).days))
        found.append(Case(name, data, region, disease, start, series.last, end))
    return found
