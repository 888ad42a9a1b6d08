"""One small map in each form that it comes in, and its districts matched to the data."""

import io
import json
import zipfile

import pytest
import shapefile

from core.data import boundaries
from core.data.boundaries import read_apart, read_boundaries
from core.data.formats import outlines
from core.errors import UserError
from core.progress import silent
from core.project import on_the_whole
from core.sections.overview.maps import map_section

REGIONS = ("Nord", "Nord / Bo", "Nord / Ségou", "Nord / Centre", "Sud", "Sud / Centre", "Sud / Sud")
DISTRICTS = [
    ("Bo District", "Nord"),
    ("Ségou", "Nord"),
    ("Centre", "Nord"),
    ("Centre", "Sud"),
    ("Sud", "Sud"),
]
MATCHED = [region for region in REGIONS if " / " in region]


def square(x):
    return [[x, 0], [x, 1], [x + 1, 1], [x + 1, 0], [x, 0]]


def geojson(districts=DISTRICTS, encoding="utf-8"):
    features = [
        {
            "type": "Feature",
            "properties": {"ADM1": up, "ADM2": name},
            "geometry": {"type": "Polygon", "coordinates": [square(x)]},
        }
        for x, (name, up) in enumerate(districts)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode(
        encoding
    )


def topojson(arcs=lambda x: [[x]]):
    geometries = [
        {"type": "Polygon", "arcs": arcs(x), "properties": {"ADM1": up, "ADM2": name}}
        for x, (name, up) in enumerate(DISTRICTS)
    ]
    steps = [[[10 * x, 0], [0, 10], [10, 0], [0, -10], [-10, 0]] for x in range(5)]
    objects = {
        "all": {"type": "Polygon", "arcs": [[0]]},
        "districts": {"type": "GeometryCollection", "geometries": geometries},
    }
    transform = {"scale": [0.1, 0.1], "translate": [0, 0]}
    return json.dumps(
        {"type": "Topology", "transform": transform, "arcs": steps, "objects": objects}
    ).encode()


def zipped_shapefile(encoding="utf-8", declared=None, endings=("shp", "shx", "dbf")):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for layer, districts in (("adm1", [("", "Nord"), ("", "Sud")]), ("adm2", DISTRICTS)):
            parts = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
            with shapefile.Writer(**parts, encoding=encoding) as writer:
                writer.field("ADM1", "C")
                writer.field("ADM2", "C")
                for x, (name, up) in enumerate(districts):
                    writer.poly([square(x)])
                    writer.record(up, name)
            for ending in endings:
                archive.writestr(f"maps/{layer}.{ending}", parts[ending].getvalue())
            if declared:
                archive.writestr(f"maps/{layer}.cpg", declared)
    return packed.getvalue()


@pytest.fixture
def opened(tmp_path):
    def call(content, regions=REGIONS, codes=None):
        (tmp_path / "map").write_bytes(content)
        return read_boundaries(tmp_path / "map", regions, codes or {})

    return call


@pytest.mark.parametrize(
    "content",
    [
        geojson(encoding="cp1252"),
        geojson(encoding="utf-8-sig"),
        geojson(encoding="utf-16"),
        topojson(),
        topojson(lambda x: [[~x]]),
        zipped_shapefile(),
        zipped_shapefile("cp1252"),
        zipped_shapefile("cp850", "850"),
        zipped_shapefile("cp1252", "UTF-8"),
    ],
    ids=range(9),
)
def test_every_form_gives_the_same_map(opened, content):
    found, plain = opened(content), opened(geojson())
    assert found.matched(REGIONS) == plain.matched(REGIONS) == MATCHED
    assert [(one.name, one.rings) for one in found.districts] == [
        (one.name, one.rings) for one in plain.districts
    ]


def test_namesakes_are_told_apart_by_their_own_or_their_parents_id(opened):
    codes = {"Nord": "p1", "Sud": "p2", "Nord / Centre": "0104", "Sud / Centre": "0207"}
    for ids in (("p2", "p1"), (207, 104)):
        found = opened(
            geojson([("Centre", code) for code in ids] + [("Bo", "x"), ("Ségou", "y")]), codes=codes
        )
        assert found.matched(REGIONS, codes)[:2] == ["Sud / Centre", "Nord / Centre"]
        assert found.matched(REGIONS)[:2] == ["", ""]


def test_places_with_no_outline_are_listed(opened, read):
    rows = [
        f"2024-01-{day:02},{region.replace(' / ', ',')},{day % 3}"
        for region in MATCHED
        for day in range(1, 20)
    ]
    project = on_the_whole(read("|".join(["date,province,district,new cases", *rows])))
    section = map_section(project.but(boundaries=opened(geojson(DISTRICTS[2:]))))
    assert (
        section.blocks[-1].text
        == "2 places of the data have no outline, and are not on the map: Bo and Ségou."
    )


def test_what_is_too_large_is_refused_before_it_is_unpacked(opened, monkeypatch):
    monkeypatch.setattr(outlines, "MAP_BYTES", 100_000)
    monkeypatch.setattr(outlines, "_MOST_CORNERS", 1000)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.shp", bytes(200_000))
    for content in (packed.getvalue(), b" " * 200_000, topojson(lambda x: [[x] * 100])):
        with pytest.raises(UserError, match="and the limit is"):
            opened(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped_shapefile(endings=("shp",)), "lacks its .dbf"),
        (zipped_shapefile()[:300], "damaged"),
        (b"\x89PNG\0\0", "damaged"),
    ],
    ids=range(3),
)
def test_a_faulty_map_is_refused_with_the_reason(opened, content, cause):
    with pytest.raises(UserError, match=f"map: .*{cause}"):
        opened(content)


def test_a_large_map_is_read_in_another_process(tmp_path, monkeypatch):
    monkeypatch.setattr(boundaries, "_SMALL_BYTES", 0)
    monkeypatch.setattr(boundaries, "read_shapes", None)  # so that this process cannot have read it
    (tmp_path / "map").write_bytes(topojson())
    assert read_apart(tmp_path / "map", REGIONS, {}, silent).matched(REGIONS) == MATCHED
    (tmp_path / "map").write_bytes(b"{")
    with pytest.raises(UserError, match="damaged"):
        read_apart(tmp_path / "map", REGIONS, {}, silent)
