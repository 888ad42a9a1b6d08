"""python -m translation update CATALOGUE, or fill CATALOGUE FILE. See docs/architecture.md."""

import argparse
import re
from pathlib import Path
from typing import Any

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from core.text.languages import read_catalogue
from translation.checks import entry_faults
from translation.messages import CATALOGUES, LANGUAGES, Message, extract, po_file

_HEADER = "# Epipeak. Model-translated, and not reviewed by a native speaker. See docs/languages.md."


def _given(file: Path | None) -> dict[str, list[str]]:
    """Each line is an id, then the languages parted by |. An empty one is left as it is."""
    given = {}
    for line in filter(str.strip, file.read_text("utf-8").splitlines() if file else []):
        tag, _, texts = line.partition(" ")
        given[tag] = [text.strip().replace("\\n", "\n") for text in texts.split("|")]
        if len(given[tag]) != len(LANGUAGES):
            print(f"{tag}: needs {len(LANGUAGES)} languages, and was left out")
            del given[tag]
    return given


def _typeset(text: str, language: str) -> str:
    """French has a curly apostrophe, and a space that never breaks beside some marks."""
    if language != "fr":
        return text
    return re.sub(r" (?=[:;?!»%])|(?<=«) ", "\xa0", re.sub(r"(?<=\w)'(?=[\w{])", "’", text))


def _updated(name: str, language: str, messages: dict[Message, str], given: dict[str, list[str]]) -> Any:
    file = po_file(name, language)
    old = read_catalogue(file) if file.exists() else Catalog()
    new = Catalog(language, header_comment=_HEADER, project="Epipeak", version="-", fuzzy=False)
    rule = "n > 1" if language == "fr" else "n != 1"
    new.mime_headers = [("Plural-Forms", f"nplurals=2; plural=({rule});")]
    new.creation_date, new.revision_date = old.creation_date, old.creation_date
    for message, source in messages.items():
        before = old.get(message.id, message.context)
        before = before if before is not None and before.id == message.id else None
        string = before.string if before else ""
        if text := given.get(message.tag, [""] * len(LANGUAGES))[LANGUAGES.index(language)]:
            forms = tuple(_typeset(form.strip(), language) for form in text.split("~"))
            string, before = (_typeset(text, language) if isinstance(message.id, str) else forms), None
        entry = new.add(message.id, string or None, [(source, 0)], context=message.context)
        entry.flags = {"fuzzy"} if before and before.fuzzy else set()
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("wb") as stream:
        write_po(stream, new, width=0, include_lineno=False)
    return read_catalogue(file)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=("update", "fill"))
    parser.add_argument("catalogue", choices=CATALOGUES)
    parser.add_argument("file", nargs="?", type=Path)
    asked = parser.parse_args()
    messages, given = extract(asked.catalogue), _given(asked.file)
    missing = set()
    for language in LANGUAGES:
        for fault in entry_faults(messages, _updated(asked.catalogue, language, messages, given)):
            if fault.startswith("missing"):
                missing.add(fault)
            else:
                print(f"{language}: {fault}")
    waiting = [message for message in messages if f"missing: {message.id}" in missing]
    for message in waiting if asked.action == "update" else []:
        context = f"[{message.context}] " if message.context else ""
        print(message.tag, context + " ~ ".join(message.forms).replace("\n", "\\n"))
    print(f"{len(waiting)} of {len(messages)} entries are untranslated.")


if __name__ == "__main__":
    main()
