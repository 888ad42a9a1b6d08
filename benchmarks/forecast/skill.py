"""The outlook's figures in docs/forecast-scores.md that the hubs' and the replay's own scorers do not give.

    python -m benchmarks.forecast.skill [phases] [peaks] [beds] [later]

`phases` and `peaks` read the held-out sources, so run them with the weights of `python -m training --hold-out`.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np

from benchmarks.forecast.places import DATA, read, weekly
from core.analysis import scoring
from core.analysis.backtest import ENSEMBLE, Replay, period_at
from core.analysis.forecast.observed import cadence_of, values_on
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.predict import Outlooks
from core.analysis.forecast.related.tree import MOST_REPLAYED_PLACES
from core.analysis.forecast.settings import usual_span
from core.data.dataset import Dataset
from core.data.disease import ANOTHER, default_disease
from core.data.load import load
from core.data.series import Floats, Series
from training.sources import is_held_out

SEASONAL = ("ili_france", "influenza_australia", "influenza_germany", "rsv_countries", "rsv_saxony", "lassa_nigeria",
            "norovirus_north_germany", "scrub_typhus_japan", "lyme_pennsylvania")  # fmt: skip
LATER = (
    ("WHO-COVID-19-global-data.csv", "cases"),
    ("nonSentinelSeverity.csv", "SARS-CoV-2 hospital admissions"),
    ("nonSentinelSeverity.csv", "SARS-CoV-2 hospital inpatients"),
)
_REGIONS, _DATES = 8, 30


def largest(data: Dataset) -> list[Series]:
    return sorted((data.get(region) for region in data.regions), key=lambda one: -one.counts[-1])[:_REGIONS]


def replayed(data: Dataset) -> Iterator[tuple[Outlook, Floats]]:
    """Outlooks from evenly spaced dates with ten cases in their last four periods, and what followed each."""
    outlooks = Outlooks(data, most_places=MOST_REPLAYED_PLACES)
    for series in largest(data):
        period = period_at(series, series.last)
        ends = period.calendar(series.first, series.last)[3:-1]
        ends = ends[np.unique(np.linspace(0, len(ends) - 1, _DATES).astype(int))] if len(ends) else ends
        for made in outlooks.each((series.region, when) for when in ends.tolist()):
            if isinstance(made, Outlook) and np.nansum(made.history.values[-4:]) >= 10:
                yield made, values_on(series, period, made.ends)


def phase(made: Outlook) -> str | None:
    """As it looked then: the last two periods against the two before, and against the half-year's highest."""
    values = made.history.values
    now, before = values[-2:].mean(), values[-4:-2].mean()
    if now > 1.2 * before:
        return "rising"
    if 1.2 * now < before:
        return "falling"
    return "peaking" if now >= 0.8 * np.nanmax(values[-cadence_of(made.period).year // 2 :]) else None


def phases() -> None:
    """Coverage of the 95% and 50% ranges, pooled over the held-out files of each folder."""
    print("| Data | Answer | Rising | Peaking | Falling |")
    for folder in ("weekly", "outbreaks", "monthly"):
        found = defaultdict(list)
        for path in sorted((DATA / "diseases" / folder).glob("*.csv")):
            for made, came in replayed(load([path])) if is_held_out(path.stem) else ():
                span = usual_span(made.period)
                found["forecast", phase(made)] += zip(made.quantiles[:span], came[:span], strict=True)
                found["outlook", phase(made)] += [(made.total(), came.sum()), (made.highest(), came.max())]
        for answer in ("forecast", "outlook"):
            cells = []
            for name in ("rising", "peaking", "falling"):
                known = [pair for pair in found[answer, name] if np.isfinite(pair[1])]
                quantiles, truth = (np.array(part) for part in zip(*known, strict=True))
                wide, narrow = (scoring.covered(quantiles, truth, share).mean() for share in (0.95, 0.5))
                cells.append(f"{wide:.2f}, {narrow:.2f} ({len(truth)})")
            print(f"| {folder} | {answer} | {' | '.join(cells)} |", flush=True)


def seasonal_peaks(series: Series) -> Iterator[tuple[int, int, float]]:
    """The place, the week of its season and the height of each season's peak of at least 20.

    Seasons start in the week of the year that is lowest on average, and need 26 reported weeks.
    """
    values = series.reports.values
    weeks = np.rint(np.arange(len(values)) % 52.1775).astype(int) % 52
    usual = np.bincount(weeks, np.log1p(np.nan_to_num(values).clip(0))) / np.bincount(weeks)
    lowest = np.convolve(np.tile(usual, 3), np.ones(9), "same")[52:104].argmin()
    for start in np.rint(np.arange(lowest, len(values) - 45, 52.1775)).astype(int):
        season = values[start : start + 52]
        if np.isfinite(season).sum() >= 26 and np.nanmax(season) >= 20:
            week = int(np.nanargmax(season))
            yield start + week, week, float(season[week])


def peaks() -> None:
    """Errors in the week and height of peaks that had two earlier seasons, beside those seasons' plain average."""
    errors = defaultdict(list)
    for name in SEASONAL:
        data = load([DATA / "diseases" / "weekly" / f"{name}.csv"])
        outlooks = Outlooks(data, most_places=MOST_REPLAYED_PLACES)
        for series in largest(data):
            seasons, ends = list(seasonal_peaks(series)), series.reports.dates
            for number, (place, week, height) in list(enumerate(seasons))[2:]:
                _, usual_week, usual_height = np.mean(seasons[:number], axis=0)
                for lead in (8, 4, 2):
                    [made] = outlooks.each([(series.region, ends[place - lead].item())])
                    if not isinstance(made, Outlook):
                        continue
                    peak = made.peak()
                    when = peak.when[1] if peak.when and peak.passed < 0.5 else peak.so_far_on
                    errors[lead].append(
                        (
                            abs((when - ends[place].item()).days) / 7,
                            abs(usual_week - week),
                            abs(peak.height.value / height - 1),
                            abs(usual_height / height - 1),
                            peak.height.low <= height <= peak.height.high,
                        )
                    )
    print("| Weeks before | Peaks | Week: outlook, average | Height: outlook, average | In 95% range |")
    for lead, rows in errors.items():
        mean, middle = np.mean(rows, axis=0), np.median(rows, axis=0)
        print(
            f"| {lead} | {len(rows)} | mean {mean[0]:.1f}, {mean[1]:.1f}; median {middle[0]:.1f}, {middle[1]:.1f} "
            f"| mean {mean[2]:.0%}, {mean[3]:.0%}; median {middle[2]:.0%}, {middle[3]:.0%} | {mean[4]:.2f} |"
        )


def beds() -> None:
    """Daily levels: Italy's regions in spring 2020, against the flat baseline."""
    italy, dates = read("italy-dpc", "*regioni*"), weekly(date(2020, 3, 14), date(2020, 4, 25))
    for measure in ("icu", "hospitalized"):
        print(
            f"{measure}: {against_flat([(Replay(italy, region, measure), dates) for region in italy.regions])}"
        )


def later() -> None:
    """COVID-19 after the last day that is trained on, with its history, and in a file that begins that October."""
    first = date(2023, 10, 1)
    for name, measure in LATER:
        whole = load([DATA / "published" / name])
        own = [one for one in whole.series if one.measure == measure and one.region != "EU/EEA"]
        since = [one.between(start=first) for one in own]
        busy = [
            one.region
            for one in since
            if len(one) > 10
            and one.first == first
            and np.quantile(np.nan_to_num(one.reports.values), 0.2) >= 20
        ]
        for history, data in (
            ("whole", Dataset(tuple(own))),
            ("cut", Dataset(tuple(one for one in since if len(one)))),
        ):
            for disease in (default_disease(), ANOTHER):
                replays = [Replay(data, region, measure, disease) for region in busy]
                found = against_flat(
                    [(one, one.dates(first + timedelta(14), first + timedelta(30 * 7))) for one in replays]
                )
                print(f"{measure}, {len(busy)} countries, {history}, as {disease.name}: {found}", flush=True)


def against_flat(replays: list[tuple[Replay, list[date]]]) -> str:
    found = [replay.rank(dates).of(ENSEMBLE) for replay, dates in replays]
    relative = np.exp(np.mean([np.log(one.relative) for one in found]))
    wide, narrow = np.mean([(one.within_95, one.within_50) for one in found], axis=0)
    return f"{relative:.2f} of the baseline's score, coverage {wide:.2f} and {narrow:.2f}"


if __name__ == "__main__":
    parts = {part.__name__: part for part in (phases, peaks, beds, later)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
