"""`epipeak check`: what looks wrong in the data, and the repair that --repair would make."""

from core.cli.inputs import Inputs, reads_data
from core.cli.options import Measure, Region
from core.cli.output import print_csv
from core.data.quality.edits import action, apply_edits
from core.data.quality.findings import NOTED, find


@reads_data
def check(inputs: Inputs, region: Region = None, measure: Measure = None) -> None:
    """List the findings and the reader's notes as CSV. With --repair, list those that remain after it."""
    read = inputs.read(quiet=True)
    dataset = apply_edits(read, inputs.edits(read))
    regions = dataset.regions if region is None else (dataset.find_region(region),)
    rows: list[tuple[str, ...]] = [
        (note.region, note.measure, "note", "", "", note.message, "")
        for note in dataset.notes
        if note.code not in NOTED and (not note.region or note.region in regions)
    ]
    for name in regions:
        for series in [dataset.get(name, measure)] if measure else dataset.measures(name).values():
            for found in find(series, dataset.notes):
                repair = action(found.repair) if found.repair else ""
                rows.append(
                    (
                        name,
                        series.measure,
                        found.kind,
                        str(found.start),
                        str(found.day),
                        found.message,
                        repair,
                    )
                )
    print_csv(("region", "measure", "kind", "from", "to", "finding", "repair"), rows)
