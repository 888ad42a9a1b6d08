"""epipeak nowcast: what the last weeks will come to once all their reports are in."""

from datetime import date

import numpy as np

from core.analysis.nowcast.final import final_counts
from core.analysis.scoring import QUANTILES
from core.cli.inputs import Inputs, reads_data
from core.cli.options import Measure
from core.cli.output import print_csv, warn_of_some
from core.cli.situation.forecast import COLUMNS, LEVELS, AsOf, Regions, printed, requests_from
from core.data.dataset import Dataset
from core.errors import UserError
from core.sections.spec import Cell

_PERIODS = 4


@reads_data
def nowcast(inputs: Inputs, region: Regions = None, measure: Measure = None, as_of: AsOf = None) -> None:
    """Estimate the last four weeks' counts once late reports are in, as hubverse CSV. Horizon 0 is the latest."""
    rows: list[tuple[Cell, ...]] = []
    dataset, measure, problems = inputs.load(), inputs.followed, []
    for name, day in requests_from(dataset, region, as_of):
        try:
            rows += _rows(dataset, name, measure, day)
        except UserError as error:
            problems.append(str(error))
    if not rows:
        raise UserError(problems[0])
    warn_of_some(problems)
    print_csv(COLUMNS, rows)


def _rows(dataset: Dataset, region: str, measure: str | None, as_of: date | None) -> list[tuple[Cell, ...]]:
    final = final_counts(dataset, region, measure, as_of, _PERIODS)
    target = f"{'month' if final.period.unit == 'month' else 'wk'} inc {final.measure}"
    quantiles = np.quantile(final.draws, QUANTILES, axis=0, method="inverted_cdf").T
    return [
        (final.as_of, region, target, horizon, end, "quantile", level, printed(value))
        for horizon, (end, values) in enumerate(
            zip(final.ends.tolist(), quantiles.tolist(), strict=True), 1 - _PERIODS
        )
        if np.isfinite(values).all()
        for level, value in zip(LEVELS, values, strict=True)
    ]
