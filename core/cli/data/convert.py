"""`epipeak convert`: any table of counts as one clean CSV."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.cli.inputs import Inputs, reads_data
from core.cli.options import Measure, Region
from core.cli.output import print_csv
from core.data.series import Series
from core.sections.spec import Cell


@reads_data
def convert(inputs: Inputs, region: Region = None, measure: Measure = None) -> None:
    """Print the counts as CSV: region, date, measure, cumulative, new. With no --region, all regions."""
    dataset = replace(inputs, picks=False).load()
    regions = dataset.regions if region is None else (dataset.find_region(region),)
    read = set(dataset.series)
    chosen = [one for name in regions for one in dataset.measures(name).values()]
    if measure is None:
        chosen = [one for one in chosen if one in read]  # not the active cases that are worked out from them
    else:
        name = dataset.find_measure(measure, regions)
        chosen = [one for one in chosen if one.measure == name]
    print_csv(("region", "date", "measure", "cumulative", "new"), (row for s in chosen for row in _rows(s)))


def _rows(series: Series) -> Iterator[tuple[Cell, ...]]:
    new = [None] * len(series) if series.level else np.round(series.new, 9).tolist()
    totals = np.round(series.counts, 9).tolist()
    for day, total, rise in zip(series.dates.tolist(), totals, new, strict=True):
        yield series.region, day, series.measure, total, rise
