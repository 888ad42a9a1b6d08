"""No quoted figure contradicts the counts or another figure. Each case here once did, on a real file."""

import json
from datetime import date

import numpy as np
import pytest

from benchmarks.fitting.consistency import examined
from benchmarks.fitting.real_waves import cases
from core.data.dataset import Dataset
from core.data.disease import Disease, find_disease
from core.data.period import MONTH
from core.data.quality.findings import find
from core.data.samples import load_sample
from core.data.series import Series
from core.fitting.fit import fit
from core.fitting.outcome import curve_outcome, outcome_of
from core.fitting.settings import FitSettings
from core.project import start_project
from core.sections.fit.compare import regions_section
from core.sections.fit.details import details_section
from core.sections.fit.timeline import timeline_section
from core.sections.spec import Chart, Line, Table


@pytest.fixture(scope="module")
def italy(shared):
    return shared / "italy-dpc" / "dpc-covid19-ita-andamento-nazionale.csv"


def fit_of(data, region, disease=None, **settings):
    return start_project(data, region, settings=FitSettings(**settings), disease=disease or Disease()).fit()


def blocks(section, kind):
    return {block.title: block for block in section.blocks if isinstance(block, kind)}


def test_a_long_tail_does_not_hide_the_wave_before_it(public):
    fit = fit_of(public("jhu-final"), "Australia", end=date(2021, 2, 20))
    outcome = outcome_of(fit)
    assert (
        date(2020, 7, 20) < outcome.peak_date < date(2020, 8, 10)
        and outcome.peak.low < 550 < outcome.peak.high
    )
    assert fit.squares[2] > 0.95 and outcome.totals["cases"].high > outcome.totals["cases"].low + 100


def test_a_peak_that_was_seen_is_told(public):
    outcome = outcome_of(fit_of(public("jhu-final"), "US", end=date(2021, 2, 20)))
    assert not outcome.peak.open and outcome.peak.value == pytest.approx(251_000, rel=0.12)
    assert abs((outcome.peak_date - date(2021, 1, 8)).days) <= 14


def test_a_tail_is_no_new_wave(public):
    ebola = outcome_of(fit_of(public("ebola-2014"), "Liberia", find_disease("ebola")))
    assert (ebola.peak_date.year, ebola.peak_date.month) == (2014, 9)
    china = fit_of(public("jhu-final"), "China", model="logistic", method="published", end=date(2020, 4, 4))
    assert outcome_of(china).peak_date == date(2020, 2, 9)


def test_deaths_above_the_cases_are_withheld(cli, italy):
    run = cli("fit", italy, "--model", "seit", "--method", "published", "--to", "2020-03-21", "--json")
    result = json.loads(run.out)
    assert result["final"]["deaths"]["value"] is None and "more of them" in result["withheld"]["deaths"]


def test_fit_and_timeline_give_one_r0_that_suits_the_disease(cli, shared):
    flags = (*(shared / "ebola-2014").glob("*.csv"), "--region", "Sierra Leone", "--disease", "Ebola")
    r0 = json.loads(cli("fit", *flags, "--model", "growth-decay", "--json").out)["derived"]["r0_low"]["value"]
    assert r0 == pytest.approx(1.25, abs=0.03) and f"an R0 of {r0:.2f}" in cli("timeline", *flags).out


def test_no_deaths_follow_from_an_implausible_share(cli, italy):
    run = cli(
        "scenarios", italy, "--to", "2020-03-08", "--population", "60360000", "--real-population",
        "--scenario", "L=2020-03-10,70%,7",
    )  # fmt: skip
    assert run.status == 0 and "fewer deaths" not in run.out and "Deaths are left out" in run.err


def test_a_wave_does_not_end_because_its_file_does(cli, italy):
    run = cli("timeline", italy, "--model", "growth-decay", "--option", "phase2_days=25", "--json")
    assert json.loads(run.out)[0]["tables"][0]["rows"][-1][:2] == ["End of the wave", None]


def test_stages_are_in_order_or_left_out(cli, shared):
    path = shared / "published" / "target-hospital-admissions.csv"
    rows = json.loads(cli("timeline", path, "--region", "US", "--to", "2025-12-20", "--json").out)[0][
        "tables"
    ][0]["rows"]
    for column in (1, 2):
        days = [row[column] for row in rows if row[column]]
        assert days == sorted(days)
    assert len(days) >= 2


def test_a_seasonal_surge_is_no_backlog_but_a_lone_dump_is():
    ends = MONTH.calendar(date(2019, 1, 1), date(2022, 12, 1))
    new = np.tile([20.0, 25, 20, 30, 25, 60, 900, 80, 30, 20, 25, 20], 4)
    assert not find(Series("A", "cases", ends, new.cumsum(), from_new=True))
    new[25] = 3000
    assert [f.kind for f in find(Series("A", "cases", ends, new.cumsum(), from_new=True))] == ["backlog"]


def test_printed_text_cannot_become_a_formula(cli, tmp_path):
    rows = "".join(f"2025-01-{day:02},=1+1,{10 + day % 3}\n" for day in range(1, 29))
    (path := tmp_path / "a.csv").write_text(f"date,region,new cases\n{rows}")
    for command in (["convert"], ["forecast"], ["overview", "--csv"]):
        out = cli(command[0], path, *command[1:]).out
        assert "'=1+1" in out and not any(
            cell.startswith("=") for line in out.splitlines() for cell in line.split(",")
        )


def test_the_quoted_range_of_a_late_total_is_wider_than_the_curves_own(public):
    data = public("jhu-final")
    fit = fit_of(data, "Italy", end=date(2020, 4, 19))
    truth = data.get("Italy").total_by(date(2020, 7, 10))
    quoted, own = (one(fit).totals["cases"] for one in (outcome_of, curve_outcome))
    assert quoted.low < truth < quoted.high and quoted.high - quoted.low > own.high - own.low


@pytest.mark.parametrize(
    ("model", "count"), [("richards", 12), ("logistic", 6), ("lag-map", 4), ("sird", 2), ("tangent", 2)]
)
def test_a_seeded_sample_of_the_sweep_has_no_violation(shared, model, count):
    found = [
        examined(case, model, "counts", everything=not at)
        for at, case in enumerate(cases(True, count, seed=99))
    ]
    assert any(found) and [rule for one in found if one for rule in one[1]] == []


def test_the_papers_views_across_regions(public):
    project = start_project(
        public("ecdc"),
        "Italy",
        settings=FitSettings(model="growth-decay", method="published", end=date(2020, 4, 9)),
    )
    project = project.but(comparison=project.comparison.but(regions=("Spain",), view="log-log"))
    compared, stages = regions_section(project), timeline_section(project)
    (chart,) = blocks(compared, Chart).values()
    assert (
        chart.log_x
        and chart.log_y
        and all(layer.x.min() >= 1 for layer in chart.layers if isinstance(layer, Line))
    )
    assert [row[0] for row in blocks(compared, Table)["Each region's parameters"].rows] == ["Italy", "Spain"]
    across = blocks(stages, Table)["Stages for cases across regions"].rows
    assert [row[-1] for row in across if row[1] == "Outbreak"] == pytest.approx([1, 1], abs=0.3)
    assert any(f"circulated freely for {days} days" in stages.blocks[0].text for days in (16, 17, 18))


def test_the_papers_point_forecast_stands_beside_the_verdict(cli, shared):
    flags = ("--region", "France", "--model", "growth-decay", "--method", "published", "--to", "2020-03-24")
    out = cli("fit", *(shared / "ecdc").glob("*.csv"), *flags).out
    assert "too early to tell" in out and "The paper's method would publish" in out
    assert "Three weeks after the reported peak" in out and "mean total was 116,991" in out


def test_details_show_the_delays_both_effectivenesses_and_several_incubation_times(public):
    def charts(model):
        settings = FitSettings(model=model, method="published", end=date(2020, 4, 5))
        return blocks(
            details_section(start_project(public("ecdc"), "Italy", settings=settings).fitted()), Chart
        )

    decay = charts("growth-decay")
    assert decay["The delay from infection to report"].layers[0].y.sum() == pytest.approx(100, abs=0.5)
    assert decay["Fixed and free effectiveness"].layers[-1].label == "Fixed at M = 1.5"
    assert (
        sum(isinstance(one, Line) for one in charts("seit")["The curve for several incubation times"].layers)
        == 4
    )


def test_covid_delays_are_not_used_for_another_disease():
    days = np.arange("2025-01-01", "2025-03-01", dtype="datetime64[D]")
    data = Dataset((Series("A", "cases", days, np.rint(1e4 / (1 + np.exp(6 - np.arange(len(days)) / 5)))),))
    flu = start_project(data, disease=find_disease("flu"))
    assert flu.using("sird").problem.parameter("recovery_rate").default == 1 / 2.6
    assert flu.using("seit").problem.parameter("incubation_days").default == 1.4


def test_a_peaks_range_does_not_reach_back_to_when_the_counts_were_low():
    settings = FitSettings(model="richards", end=date(2020, 4, 19))
    found = fit(load_sample("italy"), "Italy", "cases", settings)
    earliest = found.seen.date_of(outcome_of(found).peak_day.low)
    assert date(2020, 3, 17) <= earliest <= date(2020, 3, 26)  # the highest week was around 23 March
