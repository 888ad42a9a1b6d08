"""epipeak forecast: quantiles in the forecast hubs' CSV format."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import Annotated

import numpy as np
import typer

from core.analysis.forecast.ensemble import by_weeks, check_weeks
from core.analysis.forecast.observed import values_on
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.predict import Outlooks, Request
from core.analysis.forecast.settings import (
    FAR_MONTHS,
    FAR_WEEKS,
    MOST_MONTHS,
    MOST_WEEKS,
    USUAL_MONTHS,
    USUAL_WEEKS,
)
from core.analysis.scoring import QUANTILES
from core.cli import disease_flags as flags
from core.cli.inputs import Inputs, reads_data
from core.cli.options import AsReported, Measure, OneIndicator, iso_date, with_way_out
from core.cli.output import print_csv, warn
from core.data.dataset import Dataset
from core.data.disease import UNKNOWN
from core.data.period import Period
from core.data.series import Dates, Floats
from core.errors import UserError
from core.sections.situation.forecast.wording import unchecked_sentence
from core.sections.spec import Cell
from core.text import words

COLUMNS = (
    "reference_date", "location", "target", "horizon", "target_end_date", "output_type", "output_type_id", "value",
)  # fmt: skip
LEVELS = tuple(f"{share:g}" for share in QUANTILES)
Regions = Annotated[list[str] | None, typer.Option(help="May be repeated. Left out, every region.")]
AsOf = Annotated[list[str] | None, typer.Option(metavar="DATE", help="Use no later data. May be repeated.")]

_MOST_WARNINGS = 12
_MMWR = Period("week", last_weekday=5)
_FLUSIGHT_HELP = (
    "Label as FluSight does: horizons 0 to 3 from the coming Saturday, and the file's location codes."
)


@reads_data
def forecast(
    inputs: Inputs,
    region: Regions = None,
    measure: Measure = None,
    as_of: AsOf = None,
    weeks: Annotated[
        int | None, typer.Option(help=f"Weeks ahead, 1 to {FAR_WEEKS}. Left out, {USUAL_WEEKS}.")
    ] = None,
    months: Annotated[
        int | None,
        typer.Option(
            help=f"Calendar months ahead, 1 to {FAR_MONTHS}. Monthly data goes {USUAL_MONTHS} ahead."
        ),
    ] = None,
    daily: Annotated[bool, typer.Option("--daily", help="A row for each day; horizon counts days.")] = False,
    flusight: Annotated[bool, typer.Option("--flusight", help=_FLUSIGHT_HELP)] = False,
    disease: flags.Preset = None,
    si_mean: flags.SerialMean = None,
    si_sd: flags.SerialDeviation = None,
    delay: flags.Delays = None,
    as_reported: AsReported = False,
    no_second_indicator: OneIndicator = False,
) -> None:
    """Forecast the coming weeks or months, as hubverse CSV. Horizon 1 is the first after the as-of date."""
    check_span(weeks, months)
    if months is not None and (daily or flusight):
        raise UserError("--daily and --flusight go by weeks. Use --weeks with them, not --months.")
    if (daily or flusight) and is_far(weeks, months):
        raise UserError(f"--daily and --flusight go at most {MOST_WEEKS} weeks ahead. Ask for fewer weeks.")
    if daily and flusight:
        raise UserError("FluSight takes weeks, not days. Drop --daily or --flusight.")
    chosen = flags.disease_from(disease, si_mean, si_sd, delay, inputs.disease or UNKNOWN)
    dataset, measure = inputs.load(), inputs.followed
    requests = requests_from(dataset, region, as_of)
    if flusight:
        requests = list(dict.fromkeys(_from_saturday(dataset, measure, *one) for one in requests))
    in_weeks = weeks is not None or daily or flusight

    def rows(outlook: Outlook) -> Iterator[tuple[Cell, ...]]:
        series, first, reference, location = outlook.series, 1, outlook.as_of, outlook.series.region
        if outlook.period.unit == "month" and not in_weeks:
            step, ends, quantiles = "month", outlook.ends[: months or USUAL_MONTHS], outlook.quantiles
        else:
            made = by_weeks(outlook, weeks or USUAL_WEEKS)
            step, ends, quantiles = (
                ("day", made.days, made.daily) if daily else ("wk", made.week_ends, made.weekly)
            )
        target = series.measure if series.level else f"{step} inc {series.measure}"
        if flusight:
            first, reference, location = 0, reference + timedelta(7), dataset.codes.get(location, location)
            target = _hub_target(chosen.name if disease else "") if series.measure == "admissions" else target
        return _quantile_rows((reference, location, target), first, ends, quantiles)

    outlooks = Outlooks(
        dataset,
        measure,
        chosen,
        "week" if months is None else "month",
        inputs.late(as_reported),
        second_indicator=inputs.second_indicator(no_second_indicator),
        far=is_far(weeks, months),
    )
    print_csv(COLUMNS, rows_with_warnings(outlooks, requests, rows))


def is_far(weeks: int | None, months: int | None) -> bool:
    return (weeks or 0) > MOST_WEEKS or (months or 0) > MOST_MONTHS


def check_span(weeks: int | None, months: int | None) -> None:
    if weeks is not None and months is not None:
        raise UserError("Give either --weeks or --months.")
    if weeks is not None:
        check_weeks(weeks)
    if months is not None and not 1 <= months <= FAR_MONTHS:
        raise UserError(f"A forecast looks 1 to {FAR_MONTHS} months ahead, not {months}.")


def requests_from(dataset: Dataset, regions: list[str] | None, dates: list[str] | None) -> list[Request]:
    """Every region that was named on every date, without repeats."""
    names = list(dict.fromkeys(dataset.find_region(name) for name in regions or ())) or dataset.regions
    days: list[date | None] = list(dict.fromkeys(iso_date(text, "--as-of") for text in dates or ()))
    return [(name, when) for name in names for when in days or [None]]


def rows_with_warnings(
    outlooks: Outlooks, requests: Sequence[Request], rows: Callable[[Outlook], Iterable[tuple[Cell, ...]]]
) -> list[tuple[Cell, ...]]:
    """The rows of the outlooks that can be made, as asked. It warns of the others, and of any notes on the data."""
    found: dict[Request, tuple[list[tuple[Cell, ...]], list[str]]] = {}
    refused: dict[Request, str] = {}
    seconds: Counter[str] = Counter()
    by_date = sorted(requests, key=lambda request: request[1] or date.max)
    for request, one in zip(by_date, outlooks.each(by_date), strict=True):
        if isinstance(one, UserError):
            refused[request] = str(one)
            continue
        where = f"{one.series.region}, {words.day(one.as_of)}"
        found[request] = list(rows(one)), [f"{where}: {note}" for note in _notes(one)]
        seconds.update([one.indicator.series.measure] if one.indicator else [])
    problems = [refused[request] for request in requests if request in refused]
    if not (made := len(found)):
        raise UserError(problems[0])
    for name, count in seconds.items():
        print(
            f"Second indicator: {name}, in {count} of {made} forecasts (--no-second-indicator leaves it out).",
            file=sys.stderr,
        )
    kept = [found[request] for request in requests if request in found]
    notes = [note for _, own in kept for note in own]
    warnings = [f"Left out. {problem}" for problem in dict.fromkeys(problems)] + notes
    for message in warnings[:_MOST_WARNINGS]:
        warn(message)
    if len(warnings) > _MOST_WARNINGS:
        warn(
            f"{made} forecasts were made and {len(problems)} left out. To see the other "
            f"{len(warnings) - _MOST_WARNINGS} notes, ask for fewer regions or dates."
        )
    return [row for own, _ in kept for row in own]


def _notes(outlook: Outlook) -> list[str]:
    """A period that was reported, and yet is not in the history, was left out."""
    dates, values = outlook.history
    left_out = (np.isnan(values[-6:]) & (values_on(outlook.series, outlook.period, dates[-6:]) >= 0)).any()
    notes = [with_way_out(note, bool(left_out) and not at) for at, note in enumerate(outlook.notes)]
    return [*notes, *filter(None, [unchecked_sentence(outlook)])]


def printed(value: float) -> float:
    """A count as it is, and a rate to six digits."""
    return value if value.is_integer() else float(f"{value:.6g}")


def _quantile_rows(
    labels: tuple[Cell, ...], first: int, ends: Dates, quantiles: Floats
) -> Iterator[tuple[Cell, ...]]:
    for horizon, (end, values) in enumerate(
        zip(ends.tolist(), quantiles.tolist(), strict=False), start=first
    ):
        for level, value in zip(LEVELS, values, strict=True):
            yield *labels, horizon, end, "quantile", level, printed(value)


def _from_saturday(dataset: Dataset, measure: str | None, region: str, as_of: date | None) -> Request:
    """FluSight's weeks end on Saturdays, so the forecast starts from the last one."""
    try:
        day = as_of or dataset.get(region, measure).last
    except UserError:  # which is reported when its forecast is asked for
        return region, as_of
    return region, _MMWR.shifted(day + timedelta(1), -1)


def _hub_target(disease: str) -> str:
    """The name that the CDC's hubs give to admissions: influenza's, unless COVID-19 or RSV was chosen."""
    name = disease.lower()
    return (
        "wk inc covid hosp" if "covid" in name else "wk inc rsv hosp" if "rsv" in name else "wk inc flu hosp"
    )
