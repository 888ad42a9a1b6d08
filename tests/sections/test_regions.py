"""The heat map, and the map of the user's own districts."""

import numpy as np
import pypdf
import pytest

from core.data.boundaries import read_boundaries
from core.data.dataset import Dataset
from core.data.samples import SAMPLES, load_sample
from core.data.series import Series
from core.errors import UserError
from core.project import start_project
from core.project.file import open_project
from core.sections.overview.maps import district_map, heat_map
from tests.sections.outlines import collection, feature, square, squares

WEEKS = np.arange("2025-01-05", "2025-03-31", 7, dtype="datetime64[D]")


def weekly(name, new, population=None, weeks=WEEKS):
    return Series(
        name, "cases", weeks, np.cumsum(np.broadcast_to(new, len(weeks)), dtype=float), population=population
    )


def read(tmp_path, content, regions):
    (tmp_path / "map.geojson").write_text(content)
    return read_boundaries(tmp_path / "map.geojson", regions)


def tips(chart):
    return {tip: areas.label for areas in chart.layers for tip in areas.tips}


def test_the_map_shows_rates_and_leaves_blank_a_district_that_did_not_report(tmp_path):
    data = Dataset((weekly("Small", 50, 1e4), weekly("Large", 200, 1e6), weekly("Late", 10, 1e4, WEEKS[:-1])))
    project = start_project(
        data, "Large", boundaries=read(tmp_path, squares(["SMALL", "large", "Late"]), data.regions)
    )
    chart = district_map(project)
    assert "per 100,000" in chart.title and tips(chart).keys() == {
        "Small: 500",
        "Large: 20",
        "Late: No figure",
    }
    assert [areas.regions for areas in chart.layers] == [("Large",), ("Small",), ("Late",)]


def test_a_heat_map_tells_no_report_from_no_cases():
    data = Dataset((weekly("Quiet", 0), weekly("Late", 10, weeks=WEEKS[:-1]), weekly("Busy", 100)))
    shown = tips(heat_map(start_project(data, "Busy"), data.regions))
    last = {
        tip.split(",")[0]: (tip.rpartition(": ")[2], label) for tip, label in shown.items() if "W13" in tip
    }
    assert last == {
        "Quiet": ("0", "under 20"),
        "Late": ("Not reported", "Not reported"),
        "Busy": ("100", "80 or more"),
    }


def test_the_level_and_the_property_that_name_the_regions_are_found(tmp_path):
    levels = [
        feature(0, name="Country", level="1"),
        feature(1, code="x1", nom="Bö", level="2"),
        feature(2, code="x2", nom="Kono", level="2"),
    ]
    assert read(tmp_path, collection(levels), ("Bo", "Kono")).matched(("Bo", "Kono")) == ["Bo", "Kono"]


def test_a_name_in_two_provinces_is_matched_by_its_parent_or_not_at_all(tmp_path):
    regions = ("North / Centre", "South / Centre")
    twins = [feature(0, name="Centre", parent="South"), feature(1, name="Centre")]
    assert read(tmp_path, collection(twins), regions).matched(regions) == ["South / Centre", ""]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[1]", "not a map that can be read"),
        ('{"type": "Topology"}', "not a map that can be read"),
        (collection([{"geometry": {"type": "Point", "coordinates": [1, 2]}}]), "no outlines"),
        (
            collection([{"geometry": {"type": "Polygon", "coordinates": [square(float("nan"), 1)]}}]),
            "damaged",
        ),
    ],
)
def test_a_bad_map_is_refused_with_the_reason(tmp_path, content, message):
    with pytest.raises(UserError, match=message):
        read(tmp_path, content, ("A",))


def test_the_command_puts_the_map_on_page_one_and_in_the_project(cli, tmp_path):
    *known, last = regions = load_sample("seasons").regions
    (path := tmp_path / "map.geojson").write_text(squares([*known, "Other"]))
    given = ("report", SAMPLES[2].path, "--region", known[0], "--map", path, "-o", tmp_path / "r.pdf")
    assert "matches no region of the data: Other. Match them with --map-match" in cli(*given).err
    run = cli(
        *given, "--map-match", f"other={last}", "--map-colour", "alert", "--save", tmp_path / "w.epipeak"
    )
    assert run.status == 0 and "Other" not in run.err
    assert "Alerts in week" in pypdf.PdfReader(tmp_path / "r.pdf").pages[0].extract_text()
    assert open_project(tmp_path / "w.epipeak").boundaries.matched(regions) == list(regions)
