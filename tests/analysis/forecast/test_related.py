"""A second indicator, and sums of places, on simulated counts."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from core.analysis import scoring
from core.analysis.forecast.basis import basis
from core.analysis.forecast.predict import Outlooks
from core.data.dataset import Dataset
from core.data.groups import Group
from core.project import on_the_whole, start_project
from core.sections.situation.forecast.headline import headline_of
from tests.analysis.forecast.test_outlook import series_of, winters


def waves(seed, weeks=150):
    """Erratic ones, so that the past says little."""
    random = np.random.default_rng(seed)
    return 300 * np.exp(
        np.convolve(random.normal(0, 0.07, weeks + 30), np.hanning(14) * 1.6, "valid")[:weeks]
    )


def with_visits(signal, seed=0):
    """Admissions a week behind `waves(0)`, beside a share of visits."""
    admissions = series_of(np.random.default_rng(seed).poisson(waves(0)[:-1] / 4))
    visits = replace(
        admissions, measure="% of visits", counts=signal[1:] / 200, level=True, rate=True, unit="%"
    )
    return Dataset((replace(admissions, measure="admissions"), replace(visits, from_new=False, indicator="")))


def score(data, **options):
    series = data.get("Town", "admissions")
    made = Outlooks(data, "admissions", **options).each(
        ("Town", day) for day in series.dates[60:-3:3].tolist()
    )
    came = (series.new[at + 1 : at + 3] for at in range(60, len(series) - 3, 3))
    pairs = zip(made, came, strict=True)
    return sum(
        scoring.interval_score(np.log1p(one.quantiles[:2]), np.log1p(truth)).sum() for one, truth in pairs
    )


def test_an_indicator_that_leads_helps_and_is_named():
    data = with_visits(waves(0))
    assert score(data) < 0.8 * score(data, second_indicator=False)
    made = Outlooks(data, "admissions").one("Town")
    assert made.indicator.weight > 0.6 and "'% of visits'" in basis(made)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_useless_one_does_no_harm(seed):
    data = with_visits(waves(seed))
    assert score(data) < 1.01 * score(data, second_indicator=False)


def test_it_is_read_only_up_to_the_as_of_date_and_can_be_turned_off():
    data, day = with_visits(waves(0)), with_visits(waves(0)).series[0].dates[100].item()
    cut = Dataset(tuple(one.between(end=day) for one in data.series))
    assert np.array_equal(*(Outlooks(one, "admissions").one("Town", day).paths for one in (data, cut)))
    off = Outlooks(data, "admissions", second_indicator=False).one("Town")
    assert off.indicator is None
    assert np.array_equal(off.paths, Outlooks(Dataset(data.series[:1])).one("Town").paths)


def test_one_that_has_stopped_is_mentioned_and_flatters_no_track_record():
    admissions, visits = with_visits(waves(0)).series
    stopped, alone = (
        headline_of(start_project(Dataset(series), "Town", "admissions"))
        for series in ((admissions, visits.between(end=visits.dates[-12].item())), (admissions,))
    )
    assert "not used as a second indicator" in stopped.outlook.notes[-1] and stopped.record == alone.record


@pytest.mark.parametrize(("disease", "read"), [("Influenza", True), ("Malaria", False)])
def test_a_syndrome_is_a_signal_of_respiratory_diseases_only(disease, read):
    admissions, visits = with_visits(waves(0)).series
    data = Dataset((replace(admissions, disease=disease), replace(visits, disease="ILI")))
    assert (Outlooks(data, "admissions").one("Town").indicator is not None) == read


def test_another_diseases_signal_is_not_read():
    admissions, visits = with_visits(waves(0)).series
    data = Dataset((replace(admissions, disease="Influenza"), replace(visits, disease="RSV")))
    assert Outlooks(data, "admissions").one("Town").indicator is None


def write_visits(folder):
    admissions, visits = with_visits(waves(0)).series
    rows = [
        f"{day},{new:.0f},{share:.2f}"
        for day, new, share in zip(admissions.dates, admissions.new, visits.counts, strict=True)
    ]
    (path := folder / "a.csv").write_text("\n".join(["date,new admissions,% of ED visits", *rows]))
    return path


def test_the_flag_turns_it_off(cli, tmp_path):
    path = write_visits(tmp_path)
    used, off = (
        cli("forecast", path, "--measure", "admissions", *flags) for flags in ((), ("--no-second-indicator",))
    )
    assert "Second indicator: % of ED visits" in used.err and "Second" not in off.err and used.out != off.out


@pytest.fixture(scope="module")
def country():
    """Two provinces of three districts. One district of each has just flared up."""
    random, series = np.random.default_rng(5), []
    for province in ("North", "South"):
        counts = random.poisson(winters(200) * random.uniform(0.01, 0.1, (3, 1)))
        counts[0, -2:] += (20, 70)
        series += [
            replace(series_of(row), region=f"{province} / {name}")
            for name, row in zip("ABC", counts, strict=True)
        ]
        series.append(replace(series_of(counts.sum(axis=0)), region=province))
    return Dataset(tuple(series))


@pytest.mark.parametrize("far", [False, True])
def test_every_path_adds_up_at_every_level(country, far):
    names = (country.whole, *country.regions)
    made = dict(zip(names, Outlooks(country, far=far).each((name, None) for name in names), strict=True))
    for whole in (country.whole, "North", "South"):
        parts = [made[name].paths for name in country.places[whole].parts]
        assert np.mean(np.sum(parts, axis=0) == made[whole].paths) > 0.999
        assert all((part <= made[whole].paths).all() and part.min() >= 0 for part in parts)
    assert np.array_equal(Outlooks(country).one("South / B").paths, made["South / B"].paths[:, :13])


def test_parts_do_not_move_as_one(country):
    first, second = (Outlooks(country).one(name).paths[:, 3] for name in ("North / B", "South / C"))
    assert 0 < np.corrcoef(np.log1p(first), np.log1p(second))[0, 1] < 0.9


def test_a_whole_with_very_many_places_still_bounds_them(country):
    outlooks = Outlooks(country, most_places=2)
    assert (outlooks.one("North / A").paths <= outlooks.one("North").paths).all()


def test_a_few_of_a_wholes_places_are_not_made_to_follow_it(country):
    few = Dataset(tuple(one for one in country.series if one.region in ("North", "North / C")))
    assert np.array_equal(*(Outlooks(few, most_places=most).one("North / C").paths for most in (200, 0)))


def test_a_whole_whose_own_row_lacks_a_parts_cases_does_not_hold_that_part_down():
    part = series_of([20] * 30 + [60, 150, 300], region="North / A")
    data = Dataset((series_of([40] * 33, region="North"), part, series_of([20] * 33, region="North / B")))
    assert Outlooks(data).one("North / A").quantiles[0, scoring.MEDIAN] > 200


def test_a_place_that_is_behind_keeps_its_dates_and_its_share(country):
    day = country.series[0].dates[-2].item()
    flat = [replace(one, region=one.region[-1]) for one in country.series[:3]]
    data = Dataset((flat[0], flat[1], flat[2].between(end=day)))
    outlooks = Outlooks(data)
    whole = outlooks.one(data.whole)
    assert outlooks.one("C").as_of == day < whole.as_of
    assert np.median(whole.paths - outlooks.one("A").paths - outlooks.one("B").paths) > 0


def test_a_users_group_is_the_sum_of_its_members(country):
    members = ("North / A", "South / A")
    data = on_the_whole(country).but(groups=(Group(name="Coast", regions=members),)).dataset
    outlooks = Outlooks(data)
    assert np.array_equal(outlooks.one("Coast").paths, sum(outlooks.one(name).paths for name in members))


def test_nothing_after_the_as_of_date_reaches_a_part(country):
    day = date.fromordinal(country.series[0].last.toordinal() - 70)
    cut = Dataset(tuple(one.between(end=day) for one in country.series))
    assert np.array_equal(*(Outlooks(data).one("North / A", day).paths for data in (country, cut)))
