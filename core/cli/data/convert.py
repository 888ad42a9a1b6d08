"""`epipeak convert`: any table of counts as one clean CSV."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.cli.inputs import Inputs, reads_data
from core.cli.options import Measure, Region
from core.cli.output import print_csv
from core.data.names import ALL_AREAS
from core.data.series import Series
from core.sections.spec import Cell


@reads_data
def convert(inputs: Inputs, region: Region = None, measure: Measure = None) -> None:
    """Print the counts as CSV: region, date, measure, cumulative, new. With no --region, all regions."""
    dataset = replace(inputs, picks=False).load()
    regions = dataset.regions if region is None else (dataset.find_region(region),)
    if measure is None:  # without the active cases that are worked out from the others
        read = {one.measure for one in dataset.series}
        held = {(one.region, one.measure) for one in dataset.series} | {(ALL_AREAS, label) for label in read}
        chosen = [
            one for name in regions for one in dataset.measures(name).values() if (name, one.measure) in held
        ]
    else:
        label = dataset.find_measure(measure, regions)
        chosen = [one for name in regions if (one := dataset.find(name, label))]
    print_csv(("region", "date", "measure", "cumulative", "new"), (row for s in chosen for row in _rows(s)))


def _rows(series: Series) -> Iterator[tuple[Cell, ...]]:
    new = [None] * len(series) if series.level else np.round(series.new, 9).tolist()
    totals = np.round(series.counts, 9).tolist()
    for day, total, rise in zip(series.dates.tolist(), totals, new, strict=True):
        yield series.region, day, series.measure, total, rise
