"""What became of each column of a table, as it is kept with the data and named to the user."""

from typing import NamedTuple

from core.data.choices import GROUP_ROLES, PERIOD_ROLES, REPORT_ROLES
from core.text import words
from core.text.i18n import later, tr, trc


class ColumnRead(NamedTuple):
    """`role` is one of `ROLES`, a measure's label, or "counts" where dates or labels say what they count."""

    name: str
    role: str
    reason: str = ""  # why it was left out: a key of `REASONS`


REASONS = {
    "chosen": later("set to be left out"),
    "publisher": later("not needed from this publisher's files"),
    "personal": later("of a list of cases, only the numbers by date and place are kept"),
    "id": later("numbers of rows or records, which count nothing"),
    "code": later("codes, or figures that are always the same for a place"),
    "rate": later("rates, which only restate the counts beside them"),
    "derived": later("figures such as averages, coordinates or weather"),
    "repeat": later("the same counts as another column"),
    "subtotal": later("subtotals"),
    "source": later("the source of each report"),
    "parallel": later("a second set of places, which was not used"),
    "unit": later("units, which went into the names of the measures"),
    "deleted": later("marks of deleted rows"),
    "empty": later("empty"),
    "date": later("other dates, which were not used"),
    "unused": later("not needed to tell the rows apart"),
}


def role_name(role: str) -> str:
    names = {
        "date": tr("Date"),
        "year": tr("Year"),
        "month": tr("Month"),
        "week": tr("Week"),
        "day": tr("Day of the month"),
        "report-date": tr("Date of report"),
        "region": trc("role of a column", "Place"),
        "province": tr("Place within it"),
        "disease": tr("Disease"),
        "measure": tr("What is counted"),
        "age": tr("Age"),
        "sex": tr("Sex"),
        "classification": tr("Classification"),
        "outcome": tr("Outcome"),
        "split": tr("Group to add up"),
        "population": tr("Population"),
        "counts": tr("Counts"),
        "ignore": tr("Left out"),
        "suspected cases": words.capital(words.measure_name("suspected")),
        "confirmed cases": words.capital(words.measure_name("confirmed")),
    }
    if role.endswith(":rate"):
        return tr("Rate or share")
    measure = REPORT_ROLES.get(role, role.partition(":")[0])
    return names.get(role) or words.capital(words.measure_name(measure))


def role_family(role: str) -> str:
    """One of "time", "place", "subject", "group", "counts", or nothing for a column that is left out."""
    families = {
        "time": ("date", "report-date", *PERIOD_ROLES),
        "place": ("region", "province", "population"),
        "subject": ("disease", "measure"),
        "group": (*GROUP_ROLES, "split"),
        "": ("ignore", ""),
    }
    return next((family for family, roles in families.items() if role in roles), "counts")
