"""The messages in the source, by catalogue."""

import ast
import json
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from core.text.languages import FEMININE, FORMS

ROOT = Path(__file__).resolve().parents[1]
CATALOGUES = ("answers", "data", "window")
LANGUAGES = ("es", "fr", "pt")

_TEXTS = {"tr": 1, "later": 1, "trn": 2, "trc": 2}  # how many leading arguments are text


class Message(NamedTuple):
    context: str | None
    id: str | tuple[str, str]

    @property
    def forms(self) -> tuple[str, ...]:
        return (self.id,) if isinstance(self.id, str) else self.id

    @property
    def tag(self) -> str:
        """A short name that lasts as long as the English does."""
        return sha256(repr(tuple(self)).encode()).hexdigest()[:6]


def po_file(catalogue: str, language: str) -> Path:
    return ROOT / "resources" / "locale" / language / f"{catalogue}.po"


def sources(catalogue: str) -> list[Path]:
    data = set(ROOT.glob("core/data/**/*.py")) - {ROOT / "core/data/period.py"}
    files = {
        "data": data,
        "window": ROOT.glob("gui/**/*.py"),
        "answers": set(ROOT.glob("core/**/*.py")) - data,
    }
    return sorted(files[catalogue])


def calls(source: str) -> Iterator[tuple[str, list[ast.expr], ast.Call]]:
    """Each call that marks a message: the function, its text arguments, and the whole call."""
    found = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for node in sorted(found, key=lambda node: (node.lineno, node.col_offset)):
        if isinstance(node.func, ast.Name) and node.func.id in _TEXTS:
            yield node.func.id, node.args[: _TEXTS[node.func.id]], node


def literals(arguments: list[ast.expr]) -> list[str]:
    """Empty unless all of them are."""
    texts = [a.value for a in arguments if isinstance(a, ast.Constant) and isinstance(a.value, str)]
    return texts if len(texts) == len(arguments) else []


def extract(catalogue: str) -> dict[Message, str]:
    """Each message, with the first file that has it."""
    found = dict(_outside_the_code()) if catalogue == "answers" else {}
    for file in sources(catalogue):
        for function, arguments, _ in calls(file.read_text("utf-8")):
            if texts := literals(arguments):
                context = texts[0] if function == "trc" else None
                message = Message(context, (texts[0], texts[1]) if function == "trn" else texts[-1])
                found.setdefault(message, file.relative_to(ROOT).as_posix())
    return found


def _outside_the_code() -> Iterator[tuple[Message, str]]:
    for form in FORMS:
        for kind in ("day", "week", "month", *(("name", "vowel") if form == "of" else ())):
            yield Message("form", f"{form} {{{kind}}}"), "core/text/i18n.py"
    yield Message(*FEMININE), "core/text/languages.py"
    presets = json.loads((ROOT / "resources/diseases.json").read_text("utf-8"))
    for text in (*presets["diseases"], *presets["sources"].values()):
        yield Message(None, text), "resources/diseases.json"
