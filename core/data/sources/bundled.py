"""The files of the sample outbreaks, with their titles and credit."""

from dataclasses import dataclass
from pathlib import Path

import resources
from core.text.i18n import later


@dataclass(frozen=True)
class Sample:
    key: str
    title: str
    description: str
    file: str
    credit: str

    @property
    def path(self) -> Path:
        return Path(resources.__file__).parent / "samples" / self.file


SAMPLES = (
    Sample(
        "italy",
        later("Italy, COVID-19, spring 2020"),
        later("Italy's official total of cases from 24 February to 10 June 2020."),
        "italy-2020.csv",
        "Dipartimento della Protezione Civile, CC BY 4.0",
    ),
    Sample(
        "regions",
        later("Simulated outbreak in six regions"),
        later(
            "Simulated cases, deaths, recoveries and beds in use, in regions before, at and past their peak."
        ),
        "simulated-regions.csv",
        "Simulated for Epipeak: not real data",
    ),
    Sample(
        "seasons",
        later("Simulated influenza seasons"),
        later(
            "Simulated weekly admissions in five regions: five past winters, and a sixth that is on the rise."
        ),
        "simulated-seasons.csv",
        "Simulated for Epipeak: not real data",
    ),
)
