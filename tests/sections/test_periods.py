"""Weekly and monthly data is fitted, drawn and spoken of in its own period."""

from datetime import date

import numpy as np
import pytest

from core.analysis.assessment import assess
from core.analysis.growth import growth_rates
from core.data.dataset import Dataset, Source
from core.data.disease import UNKNOWN, disease_of, find_disease
from core.data.groups import make_group
from core.data.period import MONTH, Period
from core.data.quality.edits import Edit, edited
from core.data.series import Series
from core.errors import UserError
from core.fitting.outcome import outcome_of
from core.fitting.settings import FitSettings
from core.project import start_project
from core.sections.fit import answer
from core.sections.fit.curve import fit_chart, reported_values
from core.sections.situation.reproduction import reproduction_section
from core.sections.spec import Line, cell_text, period_cell
from core.sections.ticks import date_ticks

WEEK = Period("week", 5)
PEAK = date(2025, 7, 16)


def wave(period, missing=(), days=25):
    """A logistic wave of 100,000 cases."""
    ends = period.calendar(date(2025, 1, 1), date(2025, 12, 20))
    new = np.rint(np.diff(1e5 / (1 + np.exp(-(ends - np.datetime64(PEAK)).astype(float) / days)), prepend=0))
    kept = np.delete(np.arange(len(ends)), list(missing))
    return Series(
        "Town", "cases", ends[kept], new[kept].cumsum(), unreported=ends[list(missing)], from_new=True
    )


def fitted(series):
    return start_project(Dataset((series,)), settings=FitSettings(model="logistic")).fitted()


@pytest.mark.parametrize(("period", "when"), [(WEEK, "week 29 of 2025"), (MONTH, "July 2025")])
def test_a_peak_is_given_per_period_and_named_by_it(period, when):
    series = wave(period)
    project = fitted(series)
    fit, chart = project.fit(), fit_chart(project, project.fit())
    assert answer.peak_when(fit)[0] == when and answer.peak_unit(fit) == f"new cases a {period.unit}"
    assert outcome_of(fit).period_peak.value == pytest.approx(series.new.max(), rel=0.03)
    (line,) = (layer for layer in chart.layers if isinstance(layer, Line))
    assert np.nanmax(line.y) == pytest.approx(outcome_of(fit).period_peak.value, rel=0.01)
    assert chart.y_label == f"New cases per {period.unit}" and chart.period == period


def test_unreported_weeks_do_not_pull_a_fit_down():
    fit = fitted(wave(WEEK, missing=range(25, 31))).fit()
    assert fit.estimate.values["final_size"] == pytest.approx(1e5, rel=0.01)
    assert "6 weeks with no report" in " ".join(one.message for one in assess(fit).fit.estimate.cautions)


def test_a_week_that_is_left_out_or_typed_in_changes_no_other_week():
    series = wave(WEEK)
    own = {"region": "Town", "measure": "cases", "day": series.dates[20].item()}
    without = edited(series, Edit(kind="exclude", **own))
    np.testing.assert_array_equal(
        without.reports.values, np.where(np.arange(len(series)) == 20, np.nan, series.new)
    )
    again = edited(without, Edit(kind="set-new", value=series.new[20], **own))
    np.testing.assert_array_equal(again.counts, series.counts)


def test_acceleration_leaves_out_the_days_with_no_week_around_them():
    days = np.arange("2025-01-01", "2025-02-01", dtype="datetime64[D]")
    dates, change = reported_values(Series("Town", "cases", days, np.arange(31.0) ** 2), "acceleration")
    np.testing.assert_allclose(change, 2)
    assert dates[-1] == days[-4]


def test_axes_and_cells_name_weeks_and_months():
    start = float(np.datetime64("2025-12-10").astype(int))
    assert [label for _, label in date_ticks(start, start + 35, 8, WEEK)][-2:] == [
        "W53\nJan 2026",
        "W1\nJan 2026",
    ]
    assert [label for _, label in date_ticks(start, start + 90, 8, MONTH)] == ["Dec 2025", "Jan 2026", "Feb"]
    cell = period_cell(WEEK, date(2025, 12, 20))
    assert (cell_text(cell), str(cell)) == ("2025-W51 (to 20 Dec)", "2025-12-20")


def test_rates_are_never_summed_into_a_group():
    rates = tuple(Series(name, "ILI", wave(WEEK).dates[:3], [1.5, 2, 3], rate=True) for name in "AB")
    with pytest.raises(UserError, match="Rates never are"):
        make_group(Dataset(rates), "Both", ["A", "B"])


@pytest.mark.parametrize(
    ("disease", "period", "title"),
    [
        ("rsv", WEEK, "Reproduction number"),
        ("malaria", WEEK, "Growth"),
        ("other", WEEK, "Growth"),
        ("rsv", MONTH, "Growth"),
    ],
)
def test_growth_stands_in_where_r_cannot_be_had(disease, period, title):
    project = start_project(Dataset((wave(period),)), disease=find_disease(disease))
    assert reproduction_section(project).title == title


def test_growth_is_the_exponential_rate_per_period():
    found = growth_rates(wave(WEEK).between(end=date(2025, 3, 31)))
    assert found.low[-1] < 7 / 25 < found.high[-1] and found.rate[-1] == pytest.approx(7 / 25, rel=0.03)


@pytest.mark.parametrize(
    ("measures", "about", "name"),
    [
        (["cases"], "Casos de dengue por semana", "Dengue"),
        (["cases"], "weekly counts", UNKNOWN.name),
        (["cases"], "influenza and RSV", UNKNOWN.name),
        (["Chickenpox", "Cholera"], "bulletin", "Chickenpox"),
        (["Haemophilus influenzae type b", "Cholera"], "cholera bulletin", UNKNOWN.name),
    ],
)
def test_the_disease_is_taken_from_the_file_and_never_assumed(measures, about, name):
    dates = wave(WEEK).dates[:2]
    data = Dataset(
        tuple(Series("A", one, dates, [1, 2]) for one in measures), (Source(name="f", about=about),)
    )
    assert disease_of(data, "A", measures[0]).name == name
