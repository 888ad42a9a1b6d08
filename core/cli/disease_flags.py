"""The flags that choose a disease and change its figures."""

from typing import Annotated

import typer

from core.cli.output import warn
from core.data.disease import FIGURES, UNKNOWN, Disease, assumed_disease, default_disease, find_disease
from core.errors import UserError
from core.text import words

_DELAYS = [name for name in FIGURES if not name.startswith("serial")]

Preset = Annotated[
    str | None,
    typer.Option(help="Such as influenza, rsv, dengue or other. Left out, the one that the file names."),
]
SerialMean = Annotated[
    float | None, typer.Option(help="Mean serial interval in days, in place of the preset's.")
]
SerialDeviation = Annotated[float | None, typer.Option(help="Its standard deviation in days.")]
Delays = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=DAYS", help=f"Change one of {words.listed(_DELAYS, 'or')}."),
]


def disease_from(
    preset: str | None,
    mean: float | None,
    deviation: float | None,
    delays: list[str] | None = None,
    named: Disease = UNKNOWN,
) -> Disease:
    """`named` is the disease that the file names. With none, it is the released default, COVID-19."""
    disease = find_disease(preset) if preset else named if named.known else assumed_disease()
    figures = {
        name: days for name, days in (("serial_mean", mean), ("serial_sd", deviation)) if days is not None
    }
    if len(figures) == 1 and (preset is None or not disease.known):
        raise UserError("Give --si-mean and --si-sd together, or choose a preset with --disease.")
    for text in delays or ():
        name, _, days = (part.strip() for part in text.partition("="))
        try:
            figures[_DELAYS[_DELAYS.index(name)]] = float(days)
        except ValueError:
            raise UserError(
                f"--delay needs a name and days, such as onset_to_death_mean=14, not '{text}'. "
                f"The names are {words.listed(_DELAYS)}."
            ) from None
    if not figures:
        return disease
    return disease.edited("Your own disease" if preset is None and mean else None, **figures)


def or_default(disease: Disease) -> Disease:
    """For a command that cannot do without a disease, and was given none."""
    if disease != UNKNOWN:
        return disease
    warn(
        f"The data names no disease that has a preset, so this uses the delays of {default_disease().name}. For "
        "another, give --disease."
    )
    return assumed_disease()
