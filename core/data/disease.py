"""How fast a disease passes from one person to the next, and how long its outcomes take."""

import json
import re
from functools import cache
from importlib import resources
from typing import Annotated, Any

from pydantic import Field, ValidationError

from core.data.columns.disease_names import condition_in
from core.data.dataset import Dataset
from core.data.names import fold
from core.data.series import Series
from core.errors import UserError
from core.text import words
from core.text.i18n import later, tr
from core.value import Value

Days = Annotated[float, Field(ge=0.1, le=120)]

# The figures of a disease, with their plain labels.
FIGURES = {
    "serial_mean": later("Serial interval, mean"),
    "serial_sd": later("Serial interval, standard deviation"),
    "incubation_days": later("Incubation period, median"),
    "onset_to_admission_mean": later("Symptoms to admission, mean"),
    "onset_to_death_mean": later("Symptoms to death, mean"),
    "onset_to_death_sd": later("Symptoms to death, standard deviation"),
}
OWN_FIGURE = later("Your own figure")
EDITED = " (edited)"
_LOOKALIKES = (
    " (haemophilus \\w+|(avian|bird|stomach) (influenza|flu)|german measles|viral meningitis|non \\w+) "
)


class DiseaseNeeded(UserError):
    """A figure waits for the user to say which disease it is."""


class Disease(Value):
    """All figures are in days. The defaults are the COVID-19 preset.

    One that is not `known` holds those defaults only as stand-ins: no figure may be quoted from them. One that is
    `assumed` was nobody's choice: its delays are used, but its name says nothing about the data.
    """

    name: str = "COVID-19"
    serial_mean: float = Field(default=4.7, ge=1.1, le=60)  # the discretised interval is at least a day
    serial_sd: float = Field(default=2.9, ge=0.1, le=60)
    incubation_days: Days = 5.1
    onset_to_admission_mean: Days = 3.3
    onset_to_death_mean: Days = 20.2
    onset_to_death_sd: Days = 11.6
    sources: tuple[tuple[str, str], ...] = ()  # (figure, where it came from), once a preset has been edited
    known: bool = True
    assumed: bool = False

    @property
    def label(self) -> str:
        """The name in the language in force. One that the user typed is kept."""
        bare = self.name.removesuffix(EDITED)
        name = tr(bare) if not self.known or bare in _stored()["diseases"] else bare
        return name if bare == self.name else tr("{disease} (edited)", disease=name)

    @property
    def has_r(self) -> bool:
        """False where most transmission is from carriers who never become cases, so that R says little."""
        return self.name.removesuffix(EDITED) not in _stored()["without_r"]

    @property
    def is_covid(self) -> bool:
        """Whether shares and rules of thumb from the papers of 2020 apply."""
        return self.known and self.name.removesuffix(EDITED) == Disease().name

    def needed(self) -> "Disease":
        """The disease, for a figure that cannot do without its delays."""
        if self.known:
            return self
        raise DiseaseNeeded(
            tr(
                "This depends on how fast the disease passes from one person to the next, which is not known yet. "
                "Choose the disease from the list, or enter its figures."
            )
        )

    def source(self, figure: str) -> str:
        """Where one of the `FIGURES` came from."""
        if not self.known:
            return _stored()["sources"]["assumed"]
        days, key = _stored()["diseases"].get(self.name, {}).get(figure, (None, ""))
        if days == getattr(self, figure):
            return _stored()["sources"][key]
        return dict(self.sources).get(figure, OWN_FIGURE)

    def edited(self, name: str | None = None, **figures: float) -> "Disease":
        """A copy with the user's own figures, which lose the source of the ones that they replace."""
        kept = [f for f in FIGURES if figures.get(f, getattr(self, f)) == getattr(self, f)]
        name = name or self.name
        if self.known and name == self.name and len(kept) == len(FIGURES):
            return self
        sources = tuple((figure, self.source(figure)) for figure in kept)
        assumed = self.assumed and name == self.name
        try:
            return self.but(name=name, sources=sources, known=True, assumed=assumed, **figures)
        except ValidationError as error:
            figure = str(error.errors()[0]["loc"][0])
            low, high = limits(figure)
            raise UserError(
                tr(
                    "'{figure}' must be between {low:g} and {high:g} days, not {given:g}.",
                    figure=FIGURES[figure],
                    low=low,
                    high=high,
                    given=figures[figure],
                )
            ) from None


UNKNOWN = Disease(name=str.__str__(later("Not known")), known=False)
ANOTHER = Disease(name=str.__str__(later("Another disease")), known=False)


def limits(figure: str) -> tuple[float, float]:
    """The least and the most that one of the `FIGURES` may be."""
    low, high = Disease.model_fields[figure].metadata
    return low.ge, high.le


@cache
def _stored() -> dict[str, Any]:
    return json.loads(resources.files("resources").joinpath("diseases.json").read_text(encoding="utf-8"))


@cache
def presets() -> tuple[Disease, ...]:
    """The diseases that come with the app, COVID-19 first."""
    return tuple(
        Disease(name=name, **{figure: days for figure, (days, _) in figures.items()})
        for name, figures in _stored()["diseases"].items()
    )


def default_disease() -> Disease:
    return presets()[0]


def assumed_disease() -> Disease:
    """For work that needs delays, where neither the user nor the data names a disease."""
    return default_disease().but(assumed=True)


def find_disease(name: str) -> Disease:
    """The preset that a typed name means."""
    for preset in presets():
        if _words(name) in (_words(preset.name), *_stored()["names"][preset.name]):
            return preset
    if fold(name) in ("other", "another", fold(ANOTHER.name)):
        return ANOTHER
    known = words.listed([*(preset.name for preset in presets()), "other"], "or")
    raise UserError(tr("There is no preset for '{name}'. Choose {known}.", name=name, known=known))


def _words(text: str) -> str:
    return " ".join(re.findall("[a-z0-9]+", fold(text)))


def diseases_named(text: str) -> list[Disease]:
    """The presets that a header or title names, in any of the reader's languages."""
    spaced = re.sub(_LOOKALIKES, " ", f" {_words(text)} ")
    return [one for one in presets() if any(f" {name} " in spaced for name in _stored()["names"][one.name])]


def disease_of(dataset: Dataset, region: str, measure: str) -> Disease:
    """The preset for a series' disease. `UNKNOWN` where it has none, or there is no preset for it."""
    series = dataset.get(region, measure)
    named = diseases_named(series.disease)
    if not named and not any(map(condition_in, dataset.diseases)):  # as in series that a script has made
        about = [
            one.about for one in dataset.sources if one.name == series.source or len(dataset.sources) == 1
        ]
        several = any(map(diseases_named, dataset.measures(region)))
        named = diseases_named(series.measure) or ([] if several else diseases_named(" ".join(about)))
    return named[0] if len(named) == 1 and not series.counts_reports else UNKNOWN


def disease_for(dataset: Dataset, series: Series, given: Disease | None) -> Disease:
    """The one that was chosen, else the one that the data names, else the assumed one."""
    if given is not None and given != assumed_disease():
        return given
    named = disease_of(dataset, series.region, series.measure)
    return named if named.known else assumed_disease()
