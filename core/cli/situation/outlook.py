"""epipeak outlook: the total, the highest period and when it comes, and the chance that the peak has passed."""

from collections.abc import Iterator
from typing import Annotated

import typer

from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.predict import Outlooks
from core.analysis.forecast.settings import FAR_MONTHS, FAR_WEEKS, MOST_MONTHS, MOST_WEEKS
from core.cli import disease_flags as flags
from core.cli.inputs import Inputs, reads_data
from core.cli.options import AsReported, Measure, OneIndicator
from core.cli.output import print_csv
from core.cli.situation.forecast import (
    LEVELS,
    AsOf,
    Regions,
    check_span,
    is_far,
    printed,
    requests_from,
    rows_with_warnings,
)
from core.data.disease import UNKNOWN
from core.errors import UserError
from core.sections.spec import Cell

COLUMNS = ("reference_date", "location", "target", "output_type", "output_type_id", "value")


@reads_data
def outlook(
    inputs: Inputs,
    region: Regions = None,
    measure: Measure = None,
    as_of: AsOf = None,
    weeks: Annotated[
        int | None, typer.Option(help=f"Weeks ahead, 1 to {FAR_WEEKS}. Left out, {MOST_WEEKS}.")
    ] = None,
    months: Annotated[
        int | None,
        typer.Option(
            help=f"Calendar months ahead, 1 to {FAR_MONTHS}. Monthly data goes {MOST_MONTHS} ahead."
        ),
    ] = None,
    above: Annotated[
        float | None,
        typer.Option(min=0, metavar="NUMBER", help="Also give the chance that a period exceeds this."),
    ] = None,
    disease: flags.Preset = None,
    as_reported: AsReported = False,
    no_second_indicator: OneIndicator = False,
) -> None:
    """How many in all, how high and when, and whether the peak has passed, as hubverse CSV."""
    check_span(weeks, months)
    chosen = flags.disease_from(disease, None, None, named=inputs.disease or UNKNOWN)
    dataset, measure = inputs.load(), inputs.followed
    requests = requests_from(dataset, region, as_of)
    outlooks = Outlooks(
        dataset,
        measure,
        chosen,
        None if months is None else "month",
        inputs.late(as_reported),
        second_indicator=inputs.second_indicator(no_second_indicator),
        far=is_far(weeks, months),
    )

    def rows(one: Outlook) -> list[tuple[Cell, ...]]:
        if weeks is not None and one.period.unit == "month":
            raise UserError(
                f"The data for {one.series.region} is monthly, so it cannot tell which week is the highest. Use "
                "--months in place of --weeks."
            )
        return [(one.as_of, one.series.region, *row) for row in _rows(one, weeks or months, above)]

    print_csv(COLUMNS, rows_with_warnings(outlooks, requests, rows))


def _rows(made: Outlook, periods: int | None, above: float | None) -> Iterator[tuple[Cell, ...]]:
    targets = {} if made.series.level else {"total": made.total(periods)}
    for target, quantiles in (targets | {"highest": made.highest(periods)}).items():
        for level, value in zip(LEVELS, quantiles.tolist(), strict=True):
            yield target, "quantile", level, printed(value)
    for number, chance in enumerate(made.highest_at(periods).tolist(), start=1):
        yield "highest at", "pmf", number, round(chance, 9)
    yield "passed", "mean", None, round(made.peak(periods).passed, 9)
    if above is not None:
        yield "above", "mean", None, made.chance_above(above, periods)
