"""The outlines of the user's own districts, read from GeoJSON (RFC 7946), and matched to the regions of the data."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np

from core.data.names import PART_OF, own_name, squashed
from core.data.series import Floats
from core.errors import UserError
from core.text import words
from core.text.i18n import tr
from core.value import Value

Colouring = Literal["rate", "trend", "alert"]
_STEPS = 1500  # across the whole map: finer detail would not show, and would swell the project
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

    def matched(self, regions: Sequence[str]) -> list[str]:
        """The region of each district, or "". A name that fits two regions or two districts fits none."""
        index = _index(regions)
        found = [_region_of(district, index) for district in self.districts]
        times = Counter(found)
        found = [region if times[region] == 1 else "" for region in found]
        for at, region in self.by_hand:
            if at < len(found) and region in ("", *regions):
                found[at] = region
        return found

    def matching(self, district: int, region: str) -> "Boundaries":
        return self.but(by_hand=tuple((dict(self.by_hand) | {district: region}).items()))


def _index(regions: Sequence[str]) -> dict[str, list[str]]:
    index = defaultdict(list)
    for region in regions:
        index[squashed(own_name(region))].append(region)
    return dict(index)


def _region_of(district: District, index: dict[str, list[str]]) -> str:
    labels = {squashed(label) for label in district.labels}
    named = index.get(squashed(district.name), [])
    if len(named) > 1:  # the name of its province may be among its properties
        named = [r for r in named if PART_OF in r and squashed(r.split(PART_OF)[-2]) in labels]
    return named[0] if len(named) == 1 else ""


def read_boundaries(path: Path, regions: Sequence[str]) -> Boundaries:
    """Of a file's properties, and of the levels in a DHIS2 export, those that name most regions are used."""
    from core.data.load import read_bytes  # late, so that a project does not wait for the whole reader

    try:
        features = _features(json.loads(read_bytes(path)))
        shapes = [
            (_properties(one), rings) for one in features if (rings := list(_rings(one.get("geometry"))))
        ]
    except UserError as error:
        raise UserError(words.labelled(path.name, str(error))) from None
    except (ValueError, TypeError, KeyError, AttributeError, IndexError, RecursionError):
        raise UserError(
            tr(
                "{file} is not a GeoJSON file, or is damaged. Export the boundaries again as GeoJSON.",
                file=path.name,
            )
        ) from None
    if not shapes:
        raise UserError(
            tr(
                "{file} has no outlines, only points or nothing. Export a level that has boundaries.",
                file=path.name,
            )
        )
    index = _index(regions)

    def naming(choice: tuple[str, str]) -> tuple[int, bool, int]:
        names = {squashed(own.get(choice[1], "")) for own, _ in shapes if own.get("level", "") == choice[0]}
        return len(names & index.keys()), bool(_NAME.search(choice[1])), len(names)

    choices = dict.fromkeys((own.get("level", ""), key) for own, _ in shapes for key in own or ("",))
    level, key = max(choices, key=naming)
    shapes = [(own, rings) for own, rings in shapes if own.get("level", "") == level]
    districts = (
        District(name=own.get(key) or f"#{at}", labels=tuple(dict.fromkeys(own.values())), rings=rings)
        for at, ((own, _), rings) in enumerate(
            zip(shapes, _on_a_grid([rings for _, rings in shapes]), strict=True), 1
        )
    )
    return Boundaries(source=path.name, districts=tuple(districts))


def _features(content: dict[str, Any]) -> list[dict[str, Any]]:
    return [content] if content["type"] == "Feature" else content["features"]


def _properties(feature: dict[str, Any]) -> dict[str, str]:
    own = {"id": feature.get("id"), **(feature.get("properties") or {})}
    return {key: str(value)[:200] for key, value in own.items() if isinstance(value, str | int)}


def _rings(geometry: dict[str, Any] | None) -> Iterator[Floats]:
    """Outer rings anticlockwise and holes clockwise, whichever way the file has them."""
    kind = geometry["type"] if geometry else ""
    if geometry and kind == "GeometryCollection":
        for part in geometry["geometries"]:
            yield from _rings(part)
    elif geometry and kind in ("Polygon", "MultiPolygon"):
        for polygon in [geometry["coordinates"]] if kind == "Polygon" else geometry["coordinates"]:
            for at, corners in enumerate(polygon):
                ring = np.array([corner[:2] for corner in corners], float).reshape(-1, 2)
                if not np.isfinite(ring).all():
                    raise ValueError("a corner is no number")
                if len(ring) > 2:
                    x, y = (ring - ring[0]).T
                    anticlockwise = x @ np.roll(y, -1) > y @ np.roll(x, -1)
                    yield ring if anticlockwise == (at == 0) else ring[::-1]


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
