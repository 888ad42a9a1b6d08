"""The numbers of one measure, before they are laid out by place and date."""

from dataclasses import dataclass

import numpy as np

from core.data.columns.vocabulary import Meaning
from core.data.formats.cells import Mask
from core.data.indicators import MEASURES, label_noun
from core.data.names import fold
from core.data.series import Floats

KINDS = ("new", "cumulative", "level", "rate")


@dataclass(eq=False)
class Counts:
    """The numbers under one name: a column, or the rows that carry one label."""

    name: str
    values: Floats  # one for each row or, where dates run across, one for each row and date
    rows: Mask | None = None
    said: Meaning = Meaning()
    measure: str = ""
    region: str = ""  # where the name says which
    group: str = ""  # likewise, an age group or a sex
    kind: str = ""  # once it is settled
    unreported: Mask | None = None  # of totals: the rows whose new counts beside them are empty
    maybe_none: Mask | None = None  # those of them that report other counts, in a column that writes no zeros
    unit: str = ""  # of a rate or share
    own_title: str = (
        ""  # where the measure alone would not tell it from others, as in a table of several diseases
    )

    disease: str = ""  # the table's own word for it
    indicator: str = ""

    @property
    def title(self) -> str:
        """The name of its series' measure."""
        return self.own_title or self.measure

    @property
    def noun(self) -> str:
        """What is counted, for a sentence."""
        return label_noun(self.title, self.disease, self.indicator)

    def numbers(self) -> Floats:
        """Some of its values, from all along the table."""
        own = self.values if self.rows is None else self.values[self.rows]
        some = own[:: max(1, len(own) // 2000)]
        return some[np.isfinite(some)]

    def filled(self) -> int:
        return int(np.isfinite(self.values if self.rows is None else self.values[self.rows]).sum())


def standard_measure(name: str) -> str:
    """A standard measure in its own spelling. Any other name stays as it is."""
    return fold(name) if fold(name) in MEASURES else name
