"""The shapes in a map file, be it GeoJSON (RFC 7946), TopoJSON or a zipped shapefile."""

import io
import json
import struct
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np

from core.data.formats.encoding import to_utf8
from core.data.reading.limits import MEGABYTE
from core.data.series import Floats
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

MAP_BYTES = 200 * MEGABYTE  # also when unpacked
_MOST_CORNERS = 20_000_000  # TopoJSON can use one line any number of times
_MOST_LAYERS = 20
_ZIP, _SHAPEFILE = b"PK\x03\x04", b"\x00\x00\x27\x0a"
_JSON_ENDINGS = (".geojson", ".json", ".topojson")
_Feature = dict[str, Any]


class Shape(NamedTuple):
    layer: str  # a file may hold several, such as provinces and districts
    properties: dict[str, str]
    rings: list[Floats]


def read_shapes(path: Path) -> list[Shape]:
    """Those that have an outline. Raises `UserError` for any other kind of file."""
    from core.data.load import read_bytes  # late, so that a project does not wait for the whole reader

    _check_size(path.stat().st_size if path.is_file() else 0)
    raw = read_bytes(path)
    _check_size(len(raw))
    try:
        return [
            Shape(f"{layer}\n{own.get('level', '')}", own, rings)
            for layer, feature in _features(raw, path)
            if (rings := list(_rings(feature.get("geometry"))))
            for own in [_properties(feature)]
        ]
    except UserError:
        raise
    except (
        *(ValueError, TypeError, LookupError, AttributeError, RuntimeError, EOFError, OSError),
        *(struct.error, zipfile.BadZipFile, zlib.error),
    ):
        raise _damaged() from None


def _damaged() -> UserError:
    return UserError(
        tr(
            "This is not a map that can be read, or it is damaged. Use GeoJSON, TopoJSON or a zipped shapefile."
        )
    )


def _check_size(size: int) -> None:
    if size > MAP_BYTES:
        raise _too_large(size)


def _too_large(size: int) -> UserError:
    return UserError(
        tr(
            "The map is {amount} MB, and the limit is {limit} MB. Use a simplified one, or one level only.",
            amount=words.count(-(-size // MEGABYTE)),
            limit=words.count(MAP_BYTES / MEGABYTE),
        )
    )


def _features(raw: bytes, path: Path) -> Iterator[tuple[str, _Feature]]:
    if raw.startswith(_SHAPEFILE):  # unpacked, with its other parts beside it
        beside = [
            one
            for one in path.parent.iterdir()
            if one.stem == path.stem and one.suffix.lower() in (".dbf", ".cpg")
        ]
        _check_size(sum(one.stat().st_size for one in beside))
        yield from _shapefile("", {".shp": raw} | {one.suffix.lower(): one.read_bytes() for one in beside})
    elif raw.startswith(_ZIP):
        yield from _zipped(raw)
    else:
        yield from _json("", raw)


def _zipped(raw: bytes) -> Iterator[tuple[str, _Feature]]:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        layers: dict[str, dict[str, zipfile.ZipInfo]] = {}
        for member in archive.infolist():
            name = PurePosixPath(member.filename)
            if name.suffix.lower() in (".shp", ".dbf", ".cpg", *_JSON_ENDINGS) and not name.name.startswith(
                "."
            ):
                layers.setdefault(str(name.with_suffix("")), {})[name.suffix.lower()] = member
        _check_size(sum(member.file_size for parts in layers.values() for member in parts.values()))
        if not layers:
            raise _damaged()
        for layer, members in list(layers.items())[:_MOST_LAYERS]:
            parts = {ending: archive.read(member) for ending, member in members.items()}
            if ".shp" in parts:
                yield from _shapefile(layer, parts)
            elif text := next((parts[ending] for ending in _JSON_ENDINGS if ending in parts), None):
                yield from _json(layer, text) if b'"type"' in text else ()


def _shapefile(layer: str, parts: dict[str, bytes]) -> Iterator[tuple[str, _Feature]]:
    import shapefile

    if ".dbf" not in parts:
        raise UserError(
            tr(
                "The shapefile lacks its .dbf file, which holds the names. Zip all its files together, and open that."
            )
        )
    shapefile.VERBOSE = False
    try:
        # Latin-1 keeps every byte, so that the true encoding can be told from the names themselves.
        reader = shapefile.Reader(
            shp=io.BytesIO(parts[".shp"]), dbf=io.BytesIO(parts[".dbf"]), encoding="latin-1"
        )
        found = [
            (one.record.as_dict(), one.shape) for one in reader.iterShapeRecords() if one.record and one.shape
        ]
        outlined = [
            (own, shape.__geo_interface__) for own, shape in found if "POLYGON" in shape.shapeTypeName
        ]
    except shapefile.ShapefileException:
        raise _damaged() from None
    texts = list({value: None for own, _ in outlined for value in own.values() if isinstance(value, str)})
    decoded = dict(zip(texts, _decoded(texts, parts.get(".cpg", b"")), strict=True))
    for own, geometry in outlined:
        yield (
            layer,
            {
                "properties": {key: decoded.get(value, value) for key, value in own.items()},
                "geometry": geometry,
            },
        )


def _decoded(texts: list[str], declared: bytes) -> list[str]:
    """By the encoding that the shapefile declares, unless it has none or its names do not fit that."""
    raw = [text.encode("latin-1").replace(b"\x00", b"") for text in texts]
    name = declared.decode("ascii", "ignore").strip().removeprefix("ANSI ")
    for encoding in ("utf-8", f"cp{name}" if name.isdecimal() else name):
        try:
            return [text.decode(encoding) for text in raw]
        except (LookupError, UnicodeError):
            continue
    guessed = to_utf8(b" ".join(raw))[1]
    return [text.decode(guessed, "replace") for text in raw]


def _json(layer: str, raw: bytes) -> Iterator[tuple[str, _Feature]]:
    try:
        content = json.loads(to_utf8(raw)[0])
    except UserError:
        raise _damaged() from None
    if content["type"] == "Topology":
        yield from _topology(layer, content)
    else:
        yield from (
            (layer, one) for one in ([content] if content["type"] == "Feature" else content["features"])
        )


def _topology(layer: str, content: dict[str, Any]) -> Iterator[tuple[str, _Feature]]:
    """A ring lists the numbers of the arcs that it shares with its neighbours. A negative one runs backwards."""
    arcs = [np.array(arc, float)[:, :2] for arc in content["arcs"]]
    if transform := content.get("transform"):  # each corner is then a step from the one before
        arcs = [arc.cumsum(axis=0) * transform["scale"] + transform["translate"] for arc in arcs]
    corners = 0

    def ring(numbers: list[int]) -> Floats:
        nonlocal corners
        lines = [arcs[number] if number >= 0 else arcs[~number][::-1] for number in numbers]
        if (corners := corners + sum(map(len, lines))) > _MOST_CORNERS:
            raise _too_large(corners * MAP_BYTES // _MOST_CORNERS + 1)
        return np.concatenate([lines[0], *(line[1:] for line in lines[1:])])

    for name, group in list(content["objects"].items())[:_MOST_LAYERS]:
        for one in group.get("geometries", [group]):
            polygons = {"Polygon": [one.get("arcs")], "MultiPolygon": one.get("arcs")}.get(
                one.get("type"), []
            )
            geometry = {
                "type": "MultiPolygon",
                "coordinates": [list(map(ring, polygon)) for polygon in polygons],
            }
            yield (
                f"{layer}/{name}",
                {"id": one.get("id"), "properties": one.get("properties"), "geometry": geometry},
            )


def _properties(feature: _Feature) -> dict[str, str]:
    own = {"id": feature.get("id"), **(feature.get("properties") or {})}
    own = {
        key: int(value) if isinstance(value, float) and value.is_integer() else value
        for key, value in own.items()
    }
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
                flat = corners if isinstance(corners, np.ndarray) else [corner[:2] for corner in corners]
                ring = np.array(flat, float).reshape(-1, 2)
                if not np.isfinite(ring).all():
                    raise ValueError("a corner is no number")
                if len(ring) > 2:
                    x, y = (ring - ring[0]).T
                    anticlockwise = x @ np.roll(y, -1) > y @ np.roll(x, -1)
                    yield ring if anticlockwise == (at == 0) else ring[::-1]
