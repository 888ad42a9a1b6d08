"""The outlines of the user's own districts, matched to the regions of the data."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from types import MappingProxyType
from typing import Literal

import numpy as np

from core.data.formats.outlines import Shape, read_shapes
from core.data.names import PART_OF, own_name, squashed, without_kind
from core.data.series import Floats
from core.errors import UserError
from core.processes import in_processes
from core.progress import Progress
from core.text import words
from core.text.i18n import tr
from core.value import Value

Colouring = Literal["rate", "trend", "alert"]
_STEPS = 1500  # across the whole map: finer detail would not show, and would swell the project
_SMALL_BYTES = 500_000
_NO_CODES: Mapping[str, str] = MappingProxyType({})
_NAME = re.compile(r"name|nom|shapename|adm\d_(en|fr|es|pt)", re.IGNORECASE)


class District(Value):
    """`labels` are its id and other properties. A ring is x, y, x, y, ... in steps of the map's grid."""

    name: str
    labels: tuple[str, ...] = ()
    rings: tuple[tuple[int, ...], ...]


class Boundaries(Value):
    """`by_hand` pairs a district's position with the region that the user gave it, or with "" for none."""

    source: str = ""
    districts: tuple[District, ...] = ()
    by_hand: tuple[tuple[int, str], ...] = ()
    colouring: Colouring = "rate"

    def matched(self, regions: Sequence[str], codes: Mapping[str, str] = _NO_CODES) -> list[str]:
        """The region of each district, or "". A name that fits two regions or two districts fits none.

        Of a district and a province of one name, it is the one at the level of most others.
        """
        known = _Regions(regions, codes)
        candidates = [known.candidates(district) for district in self.districts]
        depths = Counter(own[0].count(PART_OF) for own in candidates if len(own) == 1)
        usual = max(depths, key=depths.__getitem__, default=-1)
        candidates = [[r for r in own if r.count(PART_OF) == usual] or own for own in candidates]
        found = [own[0] if len(own) == 1 else "" for own in candidates]
        times = Counter(found)
        found = [region if times[region] == 1 else "" for region in found]
        for at, region in self.by_hand:
            if at < len(found) and region in ("", *regions):
                found[at] = region
        return found

    def matching(self, district: int, region: str) -> "Boundaries":
        return self.but(by_hand=tuple((dict(self.by_hand) | {district: region}).items()))


class _Regions:
    """The regions of the data, found by what a map says of them."""

    def __init__(self, regions: Sequence[str], codes: Mapping[str, str]) -> None:
        self._codes, listed = codes, set(regions)
        self._coded = {_plain_code(code): region for region, code in codes.items() if region in listed}
        self._exact, self._loose = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
        for region in regions:
            self._exact[squashed(own_name(region))].append(region)
            self._loose[without_kind(own_name(region))].append(region)

    def named(self, name: str) -> list[str]:
        by_code = self._coded.get(_plain_code(name))
        return (
            self._exact.get(squashed(name))
            or self._loose.get(without_kind(name))
            or ([by_code] if by_code else [])
        )

    def candidates(self, district: District) -> list[str]:
        """Those of a district's name. Namesakes are told apart by its id, or by the place that it lies in."""
        named = self.named(district.name)
        ids, labels = set(map(_plain_code, district.labels)), set(map(without_kind, district.labels))
        if not named:  # a short number may be a row's, and no code
            return list({self._coded[code] for code in ids & self._coded.keys() if len(code) > 3})
        own_id = [region for region in named if _plain_code(self._codes.get(region, "")) in ids - {""}]
        others = labels - {without_kind(district.name)}
        parents = {region: region.rpartition(PART_OF)[0] for region in named}
        within = [
            region
            for region, parent in parents.items()
            if without_kind(own_name(parent)) in others - {""}
            or _plain_code(self._codes.get(parent, "")) in ids - {""}
        ]
        return own_id or within or named


def _plain_code(code: str) -> str:
    return code.strip().lstrip("0")


def read_boundaries(path: Path, regions: Sequence[str], codes: Mapping[str, str] = _NO_CODES) -> Boundaries:
    """Of a file's layers and properties, those that name most regions are used. `codes` are the data's own."""
    try:
        shapes = read_shapes(path)
    except UserError as error:
        raise UserError(words.labelled(path.name, str(error))) from None
    if not shapes:
        raise UserError(
            tr(
                "{file} has no outlines, only points or nothing. Export a level that has boundaries.",
                file=path.name,
            )
        )
    known = _Regions(regions, codes)

    names = {
        (layer, key): {one.properties.get(key, "") for one in shapes if one.layer == layer} - {""}
        for layer, key in dict.fromkeys((one.layer, key) for one in shapes for key in one.properties or ("",))
    }
    fitting = {choice: sum(bool(known.named(name)) for name in own) for choice, own in names.items()}

    def naming(choice: tuple[str, str]) -> tuple[int, bool, int]:
        """The layer of districts also names each one's province, but that matches none of them alone."""
        districts = tuple(_district(one, choice[1], 0, ()) for one in shapes if one.layer == choice[0])
        matched = Boundaries(districts=districts).matched(regions, codes) if fitting[choice] else []
        return sum(map(bool, matched)), bool(_NAME.search(choice[1])), len(names[choice])

    layer, key = max((choice for choice in names if 2 * fitting[choice] >= max(fitting.values())), key=naming)
    shapes = [shape for shape in shapes if shape.layer == layer]
    outlines = zip(shapes, _on_a_grid([shape.rings for shape in shapes]), strict=True)
    districts = (_district(shape, key, number, rings) for number, (shape, rings) in enumerate(outlines, 1))
    return Boundaries(source=path.name, districts=tuple(districts))


def _district(shape: Shape, key: str, number: int, rings: tuple[tuple[int, ...], ...]) -> District:
    labels = tuple(dict.fromkeys(shape.properties.values()))
    return District(name=shape.properties.get(key) or f"#{number}", labels=labels, rings=rings)


def read_apart(
    path: Path, regions: Sequence[str], codes: Mapping[str, str], progress: Progress
) -> Boundaries:
    """As `read_boundaries`, for the window. Parsing holds Python's lock, so a large file gets a process of its own."""
    if not path.is_file() or path.stat().st_size < _SMALL_BYTES:
        return read_boundaries(path, regions, codes)
    outcome = None
    with closing(in_processes(_outcome, [(path, regions, dict(codes))], 1)) as arrivals:
        for arrived in arrivals:
            progress(0.5)
            outcome = arrived[0][1] if arrived else outcome
    if isinstance(outcome, Boundaries):
        return outcome
    raise UserError(
        outcome or words.labelled(path.name, tr("There is not enough memory to read it. Use a smaller part."))
    )


def _outcome(task: tuple[Path, Sequence[str], Mapping[str, str]]) -> Boundaries | str:
    try:
        return read_boundaries(*task)
    except UserError as error:
        return str.__str__(str(error))


def _on_a_grid(shapes: list[list[Floats]]) -> Iterator[tuple[tuple[int, ...], ...]]:
    """Degrees are projected equirectangularly about the map's middle. Corners that fall together become one."""
    corners = np.concatenate([ring for rings in shapes for ring in rings])
    degrees = (np.abs(corners) <= (360, 90)).all()
    wraps = degrees and np.ptp(corners[:, 0] % 360) < np.ptp(corners[:, 0]) - 1  # across the date line
    squeeze = np.cos(np.radians(corners[:, 1].mean())) if degrees else 1.0

    def projected(ring: Floats) -> Floats:
        return np.column_stack([(ring[:, 0] % 360 if wraps else ring[:, 0]) * squeeze, ring[:, 1]])

    origin, step = (
        projected(corners).min(axis=0),
        max(np.ptp(projected(corners), axis=0).max(), 1e-9) / _STEPS,
    )
    for rings in shapes:
        snapped = [np.rint((projected(ring) - origin) / step).astype(int) for ring in rings]
        thinned = [ring[np.append(True, np.diff(ring, axis=0).any(axis=1))] for ring in snapped]
        yield tuple(
            tuple(ring.ravel().tolist()) for ring in [r for r in thinned if len(r) > 2] or thinned[:1]
        )
