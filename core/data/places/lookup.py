"""Finds the region that a typed name or code means, or says which are near it."""

import difflib
import re
from collections.abc import Mapping, Sequence
from typing import Protocol

from core.data.names import ALL_AREAS, fold, own_name, squashed, without_prefix
from core.errors import UserError
from core.text import words
from core.text.i18n import tr


class Regions(Protocol):
    """What a lookup needs of a dataset."""

    @property
    def regions(self) -> tuple[str, ...]: ...
    @property
    def whole(self) -> str | None: ...
    @property
    def codes(self) -> Mapping[str, str]: ...


def region_named(data: Regions, name: str | None, files: Sequence[str]) -> str:
    """`files` are the names of those that the data was read from."""
    if name is None:
        if len(data.regions) == 1:
            return data.regions[0]
        examples = list(dict.fromkeys(filter(None, (data.whole, *data.regions[:3]))))[:3]
        raise UserError(
            tr(
                "The data has {count} regions. Choose one with --region, such as {names}.",
                count=len(data.regions),
                names=words.listed([words.named(region) for region in examples], "or"),
            )
        )
    if name in data.regions:
        return name
    wanted = fold(name.replace("_", " "))
    matches = (
        [region for region in data.regions if fold(region.replace("_", " ")) == wanted]
        or [region for region in data.regions if fold(own_name(region)) == wanted]
        or [region for region in data.regions if _loosely(region) == _loosely(name)]
        or [region for region, code in data.codes.items() if code == name and region in data.regions]
    )
    if not matches and wanted in (fold(ALL_AREAS), fold(words.region_name(ALL_AREAS))):
        if data.whole is None:
            raise UserError(
                tr("These regions cannot be added up, so they have no whole. Choose one of them.")
            )
        return data.whole
    if not matches and len(data.regions) == 1 and _in_file_name(data, wanted, files):
        return data.regions[0]
    if len(matches) == 1:
        return matches[0]
    near = matches or _nearest(data, wanted)
    names = words.listed([words.named(region) for region in (near or data.regions)[:3]], "or")
    advice = (
        tr("Did you mean {names}?", names=names)
        if near
        else tr("The data has regions such as {names}.", names=names)
    )
    raise UserError(words.sentences(tr("There is no region called '{name}'.", name=name), advice))


def _in_file_name(data: Regions, wanted: str, files: Sequence[str]) -> bool:
    """A table that names no region also goes by the words of its file's name."""
    named = {word for file in files for word in re.split(r"[-_. ()]+", fold(file))}
    own = set(fold(data.regions[0]).split())
    return named >= set(wanted.split()) and (own == {"all", "areas"} or own <= set(wanted.split()))


def _nearest(data: Regions, wanted: str) -> list[str]:
    spellings = {fold(own_name(region)): region for region in reversed(data.regions)}
    reordered = [key for key in spellings if set(wanted.split()) <= set(key.replace(",", " ").split())]
    close = difflib.get_close_matches(wanted, list(spellings), n=3, cutoff=0.6)
    return [spellings[key] for key in dict.fromkeys(reordered + close)]


def _loosely(region: str) -> str:
    """A region's own name without punctuation, or a code before it."""
    return squashed(without_prefix(own_name(region)))
