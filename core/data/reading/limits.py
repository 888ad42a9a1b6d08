"""How much the reader takes. Each limit is far above real use, and is checked before the work it guards."""

from core.errors import UserError
from core.text import words
from core.text.i18n import tr

MEGABYTE = 1_000_000
TABLE_BYTES = 500 * MEGABYTE
UNPACKED_BYTES = 500 * MEGABYTE  # all the parts of an xlsx or ods workbook
COLUMNS = 20_000
SHEET_CELLS = 30_000_000  # the rectangle that a sheet's cells span
GRID_CELLS = 100_000_000  # regions and groups, times dates, of one measure


def check(amount: float, limit: float, message: str, scale: int = 1, **figures: str) -> None:
    """Refuse an amount that is past its limit. `message` has the places {amount} and {limit}, in units of `scale`."""
    if amount > limit:
        sizes = {"amount": words.count(-(-amount // scale)), "limit": words.count(limit / scale)}
        advice = tr("Keep only the regions, dates and columns that you need, and save that as a CSV file.")
        raise UserError(words.sentences(tr(message, **sizes, **figures), advice))
