"""Scenarios: the published table, and what must hold for every model."""

from datetime import date, timedelta

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx
from scipy.integrate import solve_ivp

from core.analysis.scenarios.contact import Contact
from core.analysis.scenarios.mortality import fatality_of, to_death
from core.analysis.scenarios.results import cost_of_delay, no_action, postponed, result_of
from core.analysis.scenarios.settings import Intervention, Scenario, Scenarios
from core.data.disease import Disease
from core.data.samples import load_sample
from core.data.series import Series
from core.errors import UserError
from core.fitting.outcome import outcome_of
from core.fitting.settings import FitSettings
from core.models import MODELS
from core.project import start_project
from core.project.examples import EXAMPLES
from core.sections.plan.scenarios.section import prepared, scenarios_section
from core.sections.spec import Table, Text

MARCH_8, APRIL_1 = date(2020, 3, 8), date(2020, 4, 1)
PUBLISHED = [
    (7, 0.5, 21_274, 26, 17_743),
    (7, 0.1, 13_516, 22, 12_596),
    (2, 0.5, 18_968, 31, 17_687),
    (2, 0.1, 6_954, 14, 8_072),
]


def plan(start, cut, name="Plan", **more):
    return Scenario(name=name, measures=(Intervention(start=start, cut=cut, **more),))


def having(project, *scenarios, **more):
    return project.but(scenarios=Scenarios(all=scenarios, **more))


def said(section):
    return " ".join(block.text for block in section.blocks if isinstance(block, Text))


@pytest.fixture(scope="module")
def paper(public):
    return EXAMPLES[-1].project(public("jhu-2020-03-15")).fitted()


@pytest.fixture(scope="module")
def veneto(public):
    data = public("italy-dpc", "*regioni*")
    return start_project(data, "Veneto", settings=FitSettings(end=APRIL_1), populations=(("Veneto", 4.9e6),))


@pytest.mark.parametrize("model", ["sird", "sird-lockdown"])
def test_the_published_lockdown_table(paper, model):
    if model == "sird":
        paper = paper.asking(paper.settings.but(model="sird", parameters=paper.settings.parameters[:4]))
    _, engine = prepared(paper)
    base = no_action(engine).figures
    assert (round(base["peak"].value), round(base["deaths"].value)) == (26_253, 17_902)
    for days, left, peak, day, deaths in PUBLISHED:
        figures = result_of(engine, plan(MARCH_8, 1 - left, ramp_days=days)).figures
        assert (round(figures["peak"].value), round(figures["deaths"].value)) == (peak, deaths)
        assert engine.seen.date_of(figures["day"].value) == date(2020, 3, day)


def test_the_models_own_lockdown_can_be_kept(paper):
    _, engine = prepared(having(paper, replace_lockdown=False))
    assert no_action(engine).figures["peak"].value == approx(21_274, abs=1)
    assert result_of(engine, plan(MARCH_8, 0)).figures["peak"].value == approx(21_274, abs=1)


def test_two_measures_and_a_lifting_agree_with_scipy(paper):
    first = Intervention(start=MARCH_8, cut=0.8, ramp_days=3, end=date(2020, 4, 7))
    second = Intervention(start=date(2020, 3, 18), cut=0.3, ramp_days=0)

    def slope(t, y):
        cut = 0.8 * (1 - np.exp(-(np.clip(t, 26, 56) - 26) / 3)) * np.exp(-max(t - 56, 0) / 3)
        new = 7.9e-6 * (1 - cut) * (0.7 if t > 36 else 1) * y[0] * y[1]
        return [-new, new - 0.0376 * y[1]]

    expected = solve_ivp(slope, (0, 150), [41_300, 3], t_eval=np.arange(151), rtol=1e-9, atol=1e-9).y[1]
    course = result_of(prepared(paper)[1], Scenario(name="Both", measures=(first, second))).course
    assert course.curves["active"][0, :151] == approx(expected, rel=2e-3)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_gives_its_own_curve_back_and_a_cut_lowers_it(veneto, model):
    project = having(veneto.using(model).fitted(), plan(APRIL_1, 0.6, ramp_days=2))
    assessment, engine = prepared(project)
    nothing, something = (result_of(engine, plan(APRIL_1, cut, ramp_days=2)) for cut in (0, 0.6))
    days = engine.span + 60
    own = assessment.fit.projection(np.arange(days + 0.0))["cases"][0]
    assert nothing.course.curves["cases"][0, :days] == approx(own, rel=2e-3, abs=1)
    assert something.course.new[0, : engine.span] == approx(
        nothing.course.new[0, : engine.span], rel=0.01, abs=0.1
    )
    assert something.samples["cases"][0] < nothing.samples["cases"][0]
    assert no_action(engine).figures["cases"] == outcome_of(assessment.fit).totals["cases"]
    cells = [
        c for b in scenarios_section(project).blocks if isinstance(b, Table) for row in b.rows for c in row
    ]
    assert all(abs(cell) < 1e9 for cell in cells if isinstance(cell, int | float))


def test_a_renewal_scenario_has_the_reproduction_number_that_was_asked_for(veneto):
    _, engine = prepared(veneto.fitted())
    base, cut = (
        result_of(engine, plan(date(2020, 3, 10), share, ramp_days=0)).course.new[0] for share in (0, 0.4)
    )

    def r(new, day):
        return new[day] / sum(share * new[day - 1 - back] for back, share in enumerate(engine.serial[:day]))

    assert r(cut, 40) == approx(0.6 * r(base, 40))
    unseen = int(engine.seen.day_of(date(2020, 3, 10)) + engine.lag)
    assert cut[:unseen] == approx(base[:unseen])


@pytest.mark.parametrize(("model", "figure"), [("richards", "cases"), ("sird", "peak")])
def test_delay_is_the_same_scenario_begun_later(veneto, model, figure):
    _, engine = prepared(veneto.using(model).fitted())
    scenario = plan(date(2020, 3, 15), 0.7)
    found = cost_of_delay(engine, scenario)[figure]
    assert len(found) == 22 and (np.diff(found) > 0).all()
    assert found[9] == approx(result_of(engine, postponed(scenario, 9)).figures[figure].value, rel=1e-3)


def test_a_small_pool_explains_its_totals_and_its_deaths(veneto):
    text = said(scenarios_section(having(veneto.using("sird").fitted(), plan(date(2020, 3, 15), 0.7))))
    assert "more ill at once at the peak" in text and "The cases hardly change" in text
    assert "its deaths may be far too high" in text


def test_a_delay_that_seems_to_help_is_explained(veneto):
    lifted = plan(date(2020, 3, 16), 0.7, end=date(2020, 5, 4))
    early = veneto.asking(FitSettings(end=date(2020, 3, 15))).fitted()
    assert "no reason to wait" in said(scenarios_section(having(early, lifted, real_population=True)))


@pytest.mark.parametrize("delay", [3, 16])
def test_a_simulated_share_of_deaths_and_its_delay_are_found_again(delay):
    dates, disease = np.datetime64("2024-01-01") + np.arange(90), Disease()
    cases = 3000 * np.exp(-(((np.arange(90) - 60) / 15) ** 2))
    deaths = np.random.default_rng(1).poisson(0.05 * np.convolve(cases, to_death(disease, delay))[:90])
    both = [Series("Town", name, dates, new.cumsum()) for name, new in (("cases", cases), ("deaths", deaths))]
    found = fatality_of(*both, dates[-1].item(), disease)
    assert found.share == approx(0.05, rel=0.1) and found.delay == approx(delay, abs=1.5)
    assert fatality_of(*both, dates[20].item(), disease) is None


def test_deaths_are_in_proportion_to_cases_or_warned_of(veneto):
    """In the end, 18% of Lombardia's cases of this wave died: about 16,000, where the fit foresees 10,000."""
    project = veneto.showing("Lombardia").but(populations=(("Lombardia", 1e7),))
    project = project.asking(FitSettings(end=date(2020, 3, 26))).fitted()
    scenario = plan(date(2020, 3, 27), 0.5)
    assert "those avoided, may be too low" in said(scenarios_section(having(project, scenario)))
    fewer = result_of(prepared(having(project, real_population=True))[1], scenario).fewer
    assert 0.12 < fewer["deaths"].value / fewer["cases"].value < 0.27


def test_the_real_population_starts_at_the_current_growth_and_rebounds(veneto):
    lifted = plan(date(2020, 3, 21), 0.7, ramp_days=2, end=date(2020, 5, 1))
    early = veneto.asking(FitSettings(model="sird", end=date(2020, 3, 20))).fitted()
    _, engine = prepared(having(early, lifted, real_population=True))
    new, today = no_action(engine).course.new[0], engine.span
    assert np.log(new[today + 6] / new[today + 1]) / 5 == approx(engine.now.growth_rate, abs=0.003)
    totals = no_action(engine).samples["cases"]
    assert totals.max() <= 4.9e6 * 0.15 + 1
    share = (totals[0] - engine.seen.main.y[-1]) / engine.pool
    assert share == approx(1 - np.exp(-engine.r[0] * share), abs=0.01)  # the final-size equation
    rebound = result_of(engine, lifted)
    assert engine.seen.date_of(rebound.figures["day"].value) > date(2020, 6, 1)


def test_lifting_a_measure_that_is_in_force_raises_growth(veneto):
    late = veneto.asking(FitSettings(end=date(2020, 5, 1))).fitted()
    lifted = plan(date(2020, 3, 10), 0.6, end=date(2020, 5, 4))
    assert "understates the rebound" in said(scenarios_section(having(late, lifted)))
    project = having(late, lifted, real_population=True)
    _, engine = prepared(project)
    assert result_of(engine, lifted).figures["cases"].value > 5 * no_action(engine).figures["cases"].value
    assert "already in force" in said(scenarios_section(project))


def test_a_small_pool_is_warned_of(paper):
    section = scenarios_section(having(paper, plan(MARCH_8, 0.9, end=APRIL_1)))
    assert "pool of about 41,000" in said(section) and "understates the rebound" in said(section)


def test_a_wave_with_no_upper_limit_gets_no_total():
    project = start_project(load_sample("italy"), settings=FitSettings(end=date(2020, 3, 8))).fitted()
    assert outcome_of(project.fit()).totals["cases"].open
    section = scenarios_section(having(project, plan(MARCH_8, 0.05)))
    table = next(block for block in section.blocks if isinstance(block, Table))
    assert all(row[3].startswith("at least") and row[2] == "not known" for row in table.rows)
    assert "too early to tell" in said(section) and "no upper limit" in said(section)


def test_what_cannot_be_run_says_why(veneto):
    fitted = veneto.fitted()
    with pytest.raises(UserError, match="population of Veneto is not known"):
        prepared(having(fitted.but(populations=()), real_population=True))
    with pytest.raises(UserError, match="Raise that share"):
        prepared(having(fitted, real_population=True, counted=0.001))
    with pytest.raises(UserError, match="more than two years"):
        prepared(having(fitted, plan(date(2030, 1, 1), 0.5)))
    with pytest.raises(UserError, match="is taken"):
        Scenarios().putting(Scenario(name="no action"))
    with pytest.raises(ValidationError):
        Intervention(start=APRIL_1, end=APRIL_1)


def test_transmission_returns_after_the_end(paper):
    measure = Intervention(start=MARCH_8, cut=1, ramp_days=2, end=MARCH_8 + timedelta(30))
    left = Contact.of([measure], paper.problem.seen).daily(100)[:, 0]
    assert left[:27] == approx(1) and left[55] < 1e-5 and left[-1] == approx(1)
