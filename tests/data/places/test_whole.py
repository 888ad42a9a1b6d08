"""The tree of places, its whole, and who reported."""

from datetime import date

import numpy as np
import pytest

from core.analysis.forecast.ensemble import forecast
from core.analysis.nowcast.late import late_for
from core.analysis.nowcast.wording import late_sentence
from core.data.dataset import Dataset
from core.data.groups import Group, apply_groups
from core.data.period import DAY, MONTH, Period
from core.data.quality.edits import Edit, apply_edits
from core.data.series import Series
from core.errors import UserError
from core.fitting.fit import fit
from core.fitting.settings import FitSettings
from tests.country import export, loaded

WEEK = Period("week")


def town(name, new, period=WEEK, **more):
    new = np.asarray(new, float)
    ends, known = period.following(date(2023, 1, 1), np.arange(len(new))), np.isfinite(new)
    return Series(
        name, "cases", ends[known], new[known].cumsum(), unreported=ends[~known], from_new=True, **more
    )


def noisy(count, seed=0):
    return (
        np.random.default_rng(seed).poisson(np.linspace(40, 120, count)[:, None], (count, 30)).astype(float)
    )


def test_a_list_of_districts_has_a_whole_that_is_not_among_its_regions():
    data = Dataset(tuple(town(name, new) for name, new in zip("ABC", noisy(3), strict=True)))
    assert (data.regions, data.whole, data.find_region("all areas")) == (
        ("A", "B", "C"),
        "All areas",
        "All areas",
    )
    assert data.get("All areas").new.tolist() == noisy(3).sum(axis=0).tolist()
    assert (data.places["A"].level, data.places["A"].parent, data.parent("A")) == (1, "All areas", None)


@pytest.mark.parametrize(
    ("name", "parts", "total"),
    [
        ("Total", 2, lambda new: new.sum(axis=0)),
        ("Eastland", 3, lambda new: new.sum(axis=0)),
        ("XX", 10, lambda new: new.sum(axis=0) + 7),
        ("XX", 10, lambda new: np.rint(new.sum(axis=0) / 2)),  # beside subtotals
        ("Japan", 4, lambda new: 3 * new.sum(axis=0)),  # beside only some of its parts
    ],
)
def test_a_row_for_the_country_is_the_whole_and_is_not_added_to_its_parts(name, parts, total):
    new = noisy(parts)
    data = Dataset((*(town(f"Part {at}", own) for at, own in enumerate(new)), town(name, total(new))))
    assert data.whole == data.find_region("All areas") == name


@pytest.mark.parametrize("names", [("Capital", "B", "C"), ("China", "Italy", "Spain")])
def test_a_large_place_is_not_taken_for_the_whole(names):
    counts = noisy(3) * [[9], [1], [1]]
    assert Dataset(tuple(map(town, names, counts))).whole == "All areas"


def test_rates_have_no_whole():
    data = Dataset((town("A", [1, 2], rate=True), town("B", [1, 2], rate=True)))
    with pytest.raises(UserError, match="cannot be added up"):
        data.find_region("All areas")


def test_levels_are_never_mixed(tmp_path):
    data = loaded(tmp_path)
    assert [len(level) for level in data.levels("Simulia")] == [2, 10]
    assert len(data.peers("Simulia / North")) == 5 and len(data.peers("Simulia / North / D0")) == 10
    assert data.lowest_of(data.regions) == list(data.peers("Simulia"))
    assert data.places["Simulia / South / D7"].code == "idD7" and data.find_region("idD7").endswith("D7")


def test_a_correction_reaches_every_place_above(tmp_path):
    data = loaded(tmp_path)
    district = data.get("Simulia / North / D0")
    edit = Edit(
        kind="set-new",
        region=district.region,
        measure=district.measure,
        day=district.last,
        value=district.new[-1] + 50,
    )
    assert apply_edits(data, (edit,)).get("Simulia").new[-1] == data.get("Simulia").new[-1] + 50


@pytest.mark.parametrize("period", [DAY, WEEK, MONTH])
def test_the_whole_and_a_group_have_the_same_sum_and_allow_for_a_gap(period):
    new = noisy(4)
    truth = new.sum(axis=0)
    new[0, [12, -1]] = np.nan
    data = Dataset(tuple(town(name, own, period) for name, own in zip("ABCD", new, strict=True)))
    data = apply_groups(data, [Group(name="Group", regions=tuple("ABCD"))])
    for region in ("All areas", "Group"):
        late = late_for(data, region)
        assert late.series.new.tolist() == np.nansum(new, axis=0).tolist()
        assert late.reporting.reported[[11, 12, -1]].tolist() == [4, 3, 3] and late.reporting.places[-1] == 4
        assert late.settled.new[[12, -1]] == pytest.approx(truth[[12, -1]], abs=20)


def test_the_total_goes_out_with_the_places_that_reported_and_says_so(tmp_path):
    data, full = loaded(tmp_path), export(silent=())
    late = late_for(data, "Simulia")
    assert late.series.new[-1] == export()["Paludisme cas"][-10:].sum()
    assert late.settled.new[-1] == pytest.approx(full["Paludisme cas"][-10:].sum(), rel=0.03)
    assert late_sentence(late).startswith("Of 10 places, 8 reported for week 8 of 2024. Silent: D")
    complete = forecast(loaded(tmp_path, table=full), "Simulia")
    assert forecast(data, "Simulia").week(1).value == pytest.approx(complete.week(1).value, rel=0.05)
    fitted = fit(data, "Simulia", None, FitSettings(model="logistic"))
    assert fitted.seen.end < late.series.last and "silent-places" in [
        c.code for c in fitted.estimate.cautions
    ]


def test_who_reported_reads_nothing_after_the_as_of_date():
    new = noisy(4)
    new[0, 18:21] = np.nan
    parts = [town(name, own) for name, own in zip("ABCD", new, strict=True)]
    day = parts[1].dates[19].item()
    later, then = (Dataset(tuple(part.between(end=end) for part in parts)) for end in (None, day))
    assert (
        late_for(later, "All areas", None, day).settled.new.tolist()
        == late_for(then, "All areas").settled.new.tolist()
    )


def test_a_district_that_is_split_or_long_gone_is_not_counted_twice():
    old, (first, second) = [100] * 27 + [np.nan] * 3, [[np.nan] * 27 + [50] * 3] * 2
    gone = town("Gone", [100] * 10)
    data = Dataset((town("Old", old), town("A", first), town("B", second), town("Other", [100] * 30), gone))
    assert late_for(data, "All areas").settled.new[-6:].tolist() == [200] * 6


def test_report_counts_are_never_forecast_or_fitted(tmp_path):
    data = loaded(tmp_path)
    for work in (forecast, lambda *chosen: fit(*chosen, FitSettings())):
        with pytest.raises(UserError, match="reports received .* not forecast"):
            work(data, "Simulia", "Form - Actual reports")


def test_strata_are_kept_out_of_the_measures_and_summed_over_places(read):
    cells = [
        ("F", "<5", 1),
        ("F", "5+", 2),
        ("M", "<5", 4),
        ("M", "5+", 8),
        ("Total", "<5", 5),
        ("Total", "5+", 10),
    ]
    rows = (
        f"|2024-W{w:02},{place},{sex},{age},{n * w}"
        for w in (1, 3, 2, 4)
        for place in "AB"
        for sex, age, n in cells
    )
    data = read("week,district,sex,age group,new cases" + "".join(rows))
    assert list(data.measures("A")) == ["cases"] and data.get("A").new[0] == 15
    groups = {label: one.new[0] for label, one in data.strata_of(data.get("All areas")).items()}
    assert groups == {"cases, <5": 10, "cases, 5+": 20, "cases, F": 6, "cases, M": 24}
    assert data.get("A", "cases, f").noun == "cases (F)"
