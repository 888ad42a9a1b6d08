"""epipeak backtest: how each model would have done on a series' own past."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from core.analysis.backtest import CURVE_MODELS, SLOW_MODELS, Replay, period_at
from core.analysis.forecast.record import record_of
from core.analysis.forecast.settings import USUAL_WEEKS
from core.cli import disease_flags as flags
from core.cli.inputs import Inputs, reads_data
from core.cli.options import Json, Measure, Region, iso_date
from core.cli.output import print_section, warn
from core.data.disease import UNKNOWN
from core.errors import UserError
from core.models import model_named
from core.progress import silent
from core.sections.situation.forecast.track_record import answers_table, ranking_blocks, with_curves
from core.sections.spec import Section

_MODEL_HELP = f"A curve model to refit. May be repeated. Left out, all but {' and '.join(SLOW_MODELS)}."


@reads_data
def backtest(
    inputs: Inputs,
    region: Region = None,
    measure: Measure = None,
    start: Annotated[str | None, typer.Option("--from", metavar="DATE", help="The first as-of date.")] = None,
    end: Annotated[
        str | None, typer.Option("--to", metavar="DATE", help="The last as-of date. It sets the weekday.")
    ] = None,
    weeks: Annotated[
        int, typer.Option(min=1, max=USUAL_WEEKS, help="Weeks ahead to score, or months for monthly data.")
    ] = USUAL_WEEKS,
    model: Annotated[list[str] | None, typer.Option(help=_MODEL_HELP)] = None,
    curves: Annotated[bool, typer.Option(help="Whether to refit the curve models.")] = True,
    disease: flags.Preset = None,
    si_mean: flags.SerialMean = None,
    si_sd: flags.SerialDeviation = None,
    delay: flags.Delays = None,
    as_json: Json = False,
) -> None:
    """Forecast from every past week or month, and rank the models against the flat baseline."""
    if model and not curves:
        raise UserError(
            "--model names a curve model to refit, and --no-curves turns them off. Drop one of the two."
        )
    models = tuple(dict.fromkeys(model_named(name).name for name in model or CURVE_MODELS))
    project = inputs.start(region)
    dataset, name = project.dataset, project.region
    chosen = flags.disease_from(disease, si_mean, si_sd, delay, inputs.disease or UNKNOWN)
    replay = Replay(dataset, name, project.measure, chosen, late=project.late)
    dates = replay.dates(iso_date(start, "--from"), iso_date(end, "--to"))
    quick = replay.rank(dates, weeks)
    rankings = with_curves(replay, quick, dates, weeks, models, silent) if curves else [quick]
    for wanted in models if model else ():
        if not rankings[-1].of(wanted):
            warn(f"The {wanted} model could not be fitted on enough of the dates, and is left out.")
    blocks = ranking_blocks(rankings, f"{name} (simulated)" if dataset.simulated else name, replay.series)
    record = record_of([replay.answers(when) for when in dates], replay.truth)
    blocks.append(answers_table(record, replay.series))
    if not as_json:
        print_section(Section("Track record", tuple(blocks)))
        return
    about = {"region": name, "measure": replay.series.measure, "summary": blocks[0].text}  # type: ignore[union-attr]
    found = {"period": period_at(replay.series, dates[0]).unit, "answers": asdict(record)}
    print(json.dumps(about | {"rankings": [asdict(one) for one in rankings]} | found, indent=2, default=str))
