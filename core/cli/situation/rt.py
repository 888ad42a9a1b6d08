"""epipeak rt: the reproduction number on a sliding week."""

from typing import Annotated

import numpy as np
import typer

from core.analysis.growth import growth_rates
from core.analysis.nowcast.late import Late, late_for
from core.analysis.nowcast.wording import late_sentence
from core.analysis.reproduction import doubling_days, reproduction, why_no_r
from core.cli import disease_flags as flags
from core.cli.inputs import Inputs, reads_data
from core.cli.options import AsReported, Measure, Region, with_way_out
from core.cli.output import print_csv, warn
from core.data.series import refuse_report_counts

_GROWTH_HELP = "Add the wide range, the daily growth rate, and the days to double (negative: to halve)."


@reads_data
def rt(
    inputs: Inputs,
    region: Region = None,
    measure: Measure = None,
    disease: flags.Preset = None,
    si_mean: flags.SerialMean = None,
    si_sd: flags.SerialDeviation = None,
    growth: Annotated[bool, typer.Option("--growth", help=_GROWTH_HELP)] = False,
    as_reported: AsReported = False,
) -> None:
    """Print R for the seven days up to each date, with its 95% range, as CSV."""
    project = inputs.start(region)
    refuse_report_counts(project.series)
    late = late_for(project.dataset, project.region, project.measure, None, inputs.late(as_reported))
    series = late.settled
    if sentence := late_sentence(late):
        warn(with_way_out(sentence, late.left_out))
    chosen = flags.disease_from(disease, si_mean, si_sd, named=project.disease)
    if series.rate or (disease and not (chosen.has_r and chosen.known)):
        _print_growth(late, why_no_r(series, chosen))
        return
    found = reproduction(series, chosen, late=late)
    if doubt := why_no_r(series, chosen):
        warn(doubt)
    if disease is None and si_mean is None:
        warn(
            f"This uses the serial interval of {chosen.name}. For another, give --disease or --si-mean and --si-sd."
        )
    for note in found.notes:
        warn(note)
    if doubtful := int((~found.sound).sum()):
        warn(
            f"{doubtful} of the {len(found.dates)} estimates rest on too few cases or days, and tend to be too high."
        )
    columns = {"mean": found.mean, "low": found.low, "high": found.high}
    if growth:
        rates = found.growth(found.mean)
        columns |= {"wide_low": found.wide_low, "wide_high": found.wide_high, "growth_rate": rates}
        columns["doubling_days"] = np.array([doubling_days(rate) for rate in rates.tolist()])
    values = np.round(list(columns.values()), 6).tolist()
    print_csv(("date", *columns), zip(found.dates.tolist(), *values, strict=True))


def _print_growth(late: Late, why: str) -> None:
    found = growth_rates(late.settled, late)
    warn(f"{why} These are growth rates per day.")
    rates = np.round(np.array([found.rate, found.low, found.high]) / found.period.days, 6).tolist()
    doubling = [round(doubling_days(rate), 2) for rate in rates[0]]
    columns = ("date", "growth_rate", "growth_low", "growth_high", "doubling_days")
    print_csv(columns, zip(found.dates.tolist(), *rates, doubling, strict=True))
