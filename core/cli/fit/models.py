"""`epipeak models`."""

from core.cli.output import print_section
from core.data.samples import load_sample
from core.fitting.problem import pose
from core.fitting.settings import FitSettings
from core.models import MODELS
from core.sections.spec import Block, Section, Table, Text


def models() -> None:
    """List the models, with the parameters and options that each takes."""
    sample = load_sample("italy")  # a model declares its parameters for some data
    for name, kind in MODELS.items():
        parameters = pose(sample, sample.regions[0], None, FitSettings(model=name)).parameters
        rows = tuple((q.name, q.symbol, q.unit, q.help) for q in parameters)
        blocks: list[Block] = [
            Text(kind.summary),
            Table("Parameters", ("Name", "Symbol", "Unit", "Meaning"), rows),
        ]
        if kind.options:
            options = tuple((o.name, "|".join(o.choices) or o.default, o.help) for o in kind.options)
            blocks.append(Table("Options", ("Name", "Default or choices", "Meaning"), options))
        print_section(Section(name, tuple(blocks)))
