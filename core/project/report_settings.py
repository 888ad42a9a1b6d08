"""What the user chose for the report."""

from typing import Literal

from core.project.issued import Issued
from core.text.i18n import later
from core.value import Value

Paper = Literal["A4", "Letter"]
Part = Literal[
    "forecast",
    "seasons",
    "next-season",
    "alerts",
    "model",
    "scenarios",
    "hospital",
    "track-record",
    "timeline",
    "comparison",
    "overview",
    "rt",
    "stability",
]

# The sections on offer, in the order in which they are printed.
SECTIONS: dict[Part, str] = {
    "forecast": later("Forecast"),
    "seasons": later("Seasons"),
    "next-season": later("Season's outlook"),
    "alerts": later("Alerts"),
    "model": later("The fitted model"),
    "scenarios": later("Scenarios"),
    "hospital": later("Hospital demand"),
    "track-record": later("Track record"),
    "timeline": later("Timeline"),
    "comparison": later("Comparison"),
    "rt": later("Spread (R)"),
    "stability": later("Has the estimate settled?"),
    "overview": later("Overview of all regions"),
}


class ReportSettings(Value):
    """`logo` is a PNG picture in base64. With no `regions`, the report covers the project's own."""

    title: str = ""
    organisation: str = ""
    logo: str = ""
    commentary: str = ""
    sections: tuple[Part, ...] = ("forecast",)
    paper: Paper = "A4"
    language: str = ""  # its code; empty for the language in force
    regions: tuple[str, ...] = ()
    issued: tuple[Issued, ...] = ()  # the last bulletins that were saved
