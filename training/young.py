"""Training examples of young outbreaks: real ones, flare-ups of old diseases, and simulated emerging epidemics."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.analysis.forecast.learned.features import WEEKLY, Windows, pooled_growth
from core.analysis.forecast.learned.young import YOUNG_WEEKS, young_features, youth
from core.data.series import Floats
from training.augment import altered
from training.examples import Examples, following, joined, trailing
from training.panel import Panel, summed
from training.simulate import emerging_panels

SHARES = {"weekly": 0.33, "outbreaks": 0.24, "covid": 0.27, "simulated": 0.16}
# Mean serial intervals in days, by the start of a file's name. They need only be about right.
_SERIAL = {
    "covid": 4.7, "influenza": 2.6, "ili": 2.6, "measles": 14.9, "ebola": 15.3, "mpox": 8.5, "cholera": 5.0,
    "rsv": 7.5, "dengue": 16.0, "zika": 16.0, "yellow": 16.0, "pertussis": 22.8, "meningococcal": 10.0,
    "sars": 8.4, "mers": 12.6, "smallpox": 17.7, "diphtheria": 8.0, "rubella": 18.3, "norovirus": 3.6,
}  # fmt: skip
_COPIES, _QUIET = 24, 3
_FAST = 0.3  # log growth; two such weeks in a row are where an error costs most


def young_examples(panels: Sequence[Panel], count: int, random: np.random.Generator) -> Examples:
    """A source's share within its group grows with the square root of the young weeks that it holds."""
    parts = []
    for group, share in SHARES.items():
        if group == "simulated":
            sources = [
                [one for panel in emerging_panels(count // 200, random) for one in _drawn(panel, random)]
            ]
        else:
            own = (one for one in panels if one.group == group and one.step < 20 and not one.level)
            sources = [[one for _ in range(_COPIES) for one in _drawn(panel, random)] for panel in own]
        found = [joined(source) for source in sources if source]
        sizes = np.sqrt([one.weights.sum() for one in found])
        for source, wanted in zip(found, count * share * sizes / sizes.sum(), strict=True):
            rows = random.choice(len(source.weights), int(wanted), p=source.weights / source.weights.sum())
            parts.append(Examples(*(array[rows] for array in source[:3]), np.ones(len(rows), np.float32)))
    return joined(parts)


def _drawn(panel: Panel, random: np.random.Generator) -> Iterator[Examples]:
    """Every young week of an altered copy, weighted by its youth and pace."""
    days, serial = 7, panel.serial or _SERIAL.get(panel.name.partition("_")[0], np.nan)
    if panel.table.shape[1] > 30:
        kept = random.permutation(panel.table.columns)[:30]
        panel = replace(
            panel, table=panel.table[kept], cases=None if panel.cases is None else panel.cases[kept]
        )
    if panel.step == 1:
        days = 7 if random.random() < 0.6 else int(random.integers(4, 11))
        panel = summed(panel, days, int(random.integers(days)))
    counts, level = altered(panel, WEEKLY, random)
    with np.errstate(invalid="ignore"):
        rising = (counts[:, 2:] >= 5) & (counts[:, 2:] + 1 > 1.25 * (counts[:, :-2] + 1))
    region, period = np.nonzero(rising[:, :-1])
    period += 2
    # Most users' files start with the outbreak. Some have its past, and some start in the middle of a rise.
    lengths = _ages(counts)[region, period] + random.choice([0, 0, 0, 1, 3, 20, WEEKLY.window], len(period))
    lengths = np.where(random.random(len(period)) < 0.02, random.integers(3, 9, len(period)), lengths)
    chosen = np.flatnonzero(
        (lengths <= YOUNG_WEEKS + 6) | (random.random(len(period)) < 0.5) & (lengths >= 0)
    )
    if level or not len(chosen):
        return
    region, period, lengths = region[chosen], period[chosen], lengths[chosen]
    cases = np.full_like(counts, np.nan) if panel.cases is None else panel.cases.to_numpy(float).T
    nothing = np.zeros(len(period), np.float32)
    windows = Windows(
        trailing(counts, WEEKLY.window)[region, period],
        nothing,
        nothing,
        nothing.astype(np.int64),
        nothing,
        trailing(pooled_growth(counts if panel.pooled else counts[:1])[None], WEEKLY.pooled)[0, period],
        trailing(np.where(cases >= 0, cases, np.nan), WEEKLY.lags)[region, period],
    )
    for array, spare in ((windows.counts, 0), (windows.pool, 1), (windows.cases, 0)):
        array[np.arange(array.shape[1], 0, -1) + spare > np.maximum(lengths, 3)[:, None]] = np.nan
    windows.pool[random.random(len(period)) < 0.6] = np.nan
    windows.cases[random.random(len(period)) < 0.4] = np.nan
    later, weights = following(counts, WEEKLY.horizons)[region, period], youth(windows)
    if not len(rows := np.flatnonzero((weights > 0) & np.isfinite(later[:, :3]).any(axis=1))):
        return
    weights *= np.where((np.diff(np.log1p(windows.counts[:, -3:])) > _FAST).all(axis=1), 1, 0.3)
    serials = serial / days * np.exp(random.normal(0, 0.2, len(rows)))
    serials[random.random(len(rows)) < 0.6] = np.nan
    made = young_features(Windows(*(array[rows] for array in windows)), serials.astype(np.float32))
    yield Examples(
        made.inputs.astype(np.float16),
        made.guides.astype(np.float16),
        np.log1p(later[rows]) - made.base[:, None],
        weights[rows],
    )


def _ages(counts: Floats) -> np.ndarray:
    """The periods since the last quiet spell, or since the first report."""
    places = np.arange(counts.shape[1])
    quiet = (np.nan_to_num(trailing(counts, _QUIET)) < 3).all(axis=2)
    return places - np.maximum.accumulate(np.where(quiet, places - (counts > 0), -1), axis=1)
