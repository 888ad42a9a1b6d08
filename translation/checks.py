"""What is wrong with a catalogue, with a call that marks a message, or with a text in the pseudo-language."""

import ast
import re
from collections.abc import Iterable
from typing import Any

from core.text.languages import PLACE, placeholder_fault
from translation.messages import Message, calls, literals

_LOOKED_UP = (ast.Name, ast.Attribute, ast.Subscript, ast.Starred)


def entry_faults(messages: Iterable[Message], catalogue: Any) -> list[str]:
    entries = {Message(entry.context, entry.id): entry for entry in catalogue if entry.id}
    faults = []
    for message in messages:
        entry = entries.pop(message, None)
        forms = [] if entry is None else entry.string if entry.pluralizable else [entry.string]
        if entry is None or not any(forms):
            faults.append(f"missing: {message.id}")
        elif entry.fuzzy:
            faults.append(f"fuzzy: {message.id}")
        elif not all(forms) or (entry.pluralizable and len(forms) != catalogue.num_plurals):
            faults.append(f"plural forms: {message.id}")
        elif fault := max(placeholder_fault(message.forms, form) for form in forms):
            faults.append(f"places: {message.id}: {fault}")
    return faults + [f"stale: {message.id}" for message in entries]


def call_faults(source: str) -> list[str]:
    """A message is a literal, or for `tr` a constant that is looked up. A literal gets all its figures."""
    faults = []
    for function, arguments, call in calls(source):
        if not (texts := literals(arguments)):
            if function != "tr" or not _looked_up(arguments[0]):
                faults.append(f"line {call.lineno}: the message is not a literal")
            continue
        given = {keyword.arg for keyword in call.keywords} | ({"count"} if function == "trn" else set())
        wanted = {name for text in texts for name, _ in PLACE.findall(text)}
        if function != "later" and None not in given and wanted - given:
            faults.append(f"line {call.lineno}: no figure for {sorted(wanted - given)}")
    return faults


def _looked_up(node: ast.expr) -> bool:
    if isinstance(node, ast.IfExp):
        return _looked_up(node.body) and _looked_up(node.orelse)
    if isinstance(node, ast.Call):
        return isinstance(node.func, ast.Attribute) and node.func.attr == "get"
    return isinstance(node, _LOOKED_UP)


def bypassed(texts: Iterable[str], allowed: Iterable[str] = ()) -> list[str]:
    """Those of some texts, made in the pseudo-language, that have a plain word other than the `allowed` names."""
    names = sorted(allowed, key=len, reverse=True)
    known = re.compile("|".join(rf"(?<![A-Za-z]){re.escape(name)}(?![A-Za-z])" for name in names))
    return sorted({text for text in texts if re.search("[A-Za-z]{2}", known.sub("", text))})
