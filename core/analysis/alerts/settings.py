"""What the user chose for seasons and alerts."""

from typing import Literal

from pydantic import Field

from core.text.i18n import later
from core.value import Value

Method = Literal["farrington", "quartile", "mean-2sd", "ears", "fixed"]

METHODS: dict[Method, str] = {
    "farrington": later("Farrington (improved)"),
    "quartile": later("Third quartile"),
    "mean-2sd": later("Mean + 2 SD"),
    "ears": later("EARS C2"),
    "fixed": later("Fixed threshold"),
}


class AlertSettings(Value):
    """With no `method`, one is chosen from the history at hand."""

    method: Method | None = None
    fixed: float = Field(default=1.0, gt=0)  # for the method "fixed": a period that reaches it is in alert
    per_100k: bool = False  # whether `fixed` is per 100,000 people
    left_out: tuple[int, ...] = ()  # seasons that are not usual, by the year in which each starts
    daily: bool = False  # judge daily data day by day, where the method can
