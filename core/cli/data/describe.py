"""`epipeak describe`: how the files were read."""

from dataclasses import replace

from core.cli.inputs import Inputs, reads_data
from core.cli.options import Json, Region
from core.cli.output import print_sections
from core.sections.data.reading import reading_section


@reads_data
def describe(inputs: Inputs, region: Region = None, as_json: Json = False) -> None:
    """Say what each column was taken for, give the totals, and list what was left out."""
    dataset = replace(inputs, picks=False).read(quiet=True)
    print_sections([reading_section(dataset, region and dataset.find_region(region))], as_json)
