"""Import choices, kept by the shape of the file, so that tomorrow's file needs no questions.

Files have one shape if they have the same columns and names, apart from dates. No cell is kept.
"""

import contextlib
import hashlib
import re
from collections.abc import Sequence

from pydantic import ValidationError

from core.data.choices import Guesses, ImportChoices
from core.data.columns.dating.date_parts import parts
from core.errors import UserError
from core.files import app_folder, write_bytes
from core.text.i18n import english
from core.value import Value


class Memory(Value):
    choices: ImportChoices
    accepted: tuple[str, ...] = ()  # digests of the doubts that the user saw and accepted

    def covers(self, seen: Sequence[Guesses]) -> bool:
        """Whether there is no new doubt. A start date or a year may not hold for another file."""
        return _doubts(seen) <= set(self.accepted) and not (self.choices.start_date or self.choices.year)


def _digest(text: str) -> str:
    return hashlib.sha256(text.casefold().encode(errors="replace")).hexdigest()[:24]


def _doubts(seen: Sequence[Guesses]) -> set[str]:
    return {_digest(re.sub(r"[\d,]+", "", english(doubt))) for guesses in seen for doubt in guesses.doubts}


def shape_of(seen: Sequence[Guesses]) -> str:
    """The shape of files that gave these guesses when they were read with no choices."""
    names = [name for name in seen[0].header[:200] if not parts(name) and not name.isdecimal()]
    return _digest("\n".join([re.sub(r"[\W\d_]+", "", seen[0].name), *(names or seen[0].sheets)]))


def remember(shape: str, choices: ImportChoices, seen: Sequence[Guesses]) -> None:
    """Keep the choices for a shape. Failing to is harmless: the user is asked again."""
    memory = Memory(choices=choices, accepted=tuple(sorted(_doubts(seen))))
    with contextlib.suppress(OSError, UserError):
        app_folder("imports").mkdir(parents=True, exist_ok=True)
        write_bytes(app_folder("imports") / f"{shape}.json", memory.model_dump_json().encode())


def recall(shape: str) -> Memory | None:
    try:
        return Memory.model_validate_json((app_folder("imports") / f"{shape}.json").read_bytes())
    except (OSError, ValidationError):
        return None
