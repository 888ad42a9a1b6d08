"""The kinds of disease that the network tells apart."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from core.data.disease import EDITED, Disease

# After the first Omicron wave most people had some immunity, and waves have been slower and lower since.
LATER_COVID_FROM = np.datetime64("2022-04-01")


class Family(IntEnum):
    OTHER = 0
    LATER_COVID = 1
    WINTER_VIRUS = 2  # influenza and RSV

    def on(self, dates: NDArray[np.datetime64]) -> NDArray[np.int64]:
        """The family on each date. The pandemic's first two years count as any other epidemic."""
        return np.where((self is Family.LATER_COVID) & (dates < LATER_COVID_FROM), Family.OTHER, self)


def family_of(disease: Disease) -> Family:
    if disease.assumed:
        return Family.OTHER
    if disease.name.removesuffix(EDITED) in ("Influenza", "RSV"):
        return Family.WINTER_VIRUS
    return Family.LATER_COVID if disease.is_covid else Family.OTHER
