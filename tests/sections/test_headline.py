from datetime import date

from core.analysis.forecast.settings import ForecastSettings
from core.data.disease import assumed_disease, default_disease
from core.data.load import load
from core.data.samples import load_sample
from core.project import start_project
from core.sections.situation.forecast.fan import forecast_section
from core.sections.situation.forecast.headline import headline_of
from core.sections.situation.forecast.track_record import track_record_section
from core.sections.situation.forecast.wording import chance_text
from core.sections.situation.now import situation_of, subject
from core.sections.spec import Bars, Chart, Rule, Table, Text, cell_text


def seasons(**chosen):
    return start_project(load_sample("seasons"), "Southmoor (simulated)", forecast=ForecastSettings(**chosen))


def test_the_headline_before_a_peak():
    partials = []
    headline = headline_of(seasons(threshold=400), lambda fraction, partial=None: partials.append(partial))
    assert (
        "(simulated): new admissions are expected to rise. The peak is probably still to come"
        in headline.sentence
    )
    assert list(headline.tiles) == ["last", "coming", "when", "height", "threshold", "record"]
    assert headline.tiles["last"] == ("Last week", "179", "week 50 of 2025 (to 14 December)")
    assert "5 earlier seasons peaked between" in headline.basis and "95% range held" in headline.record
    assert partials[0].sentence == headline.sentence and not partials[0].record
    kinds = {type(layer): layer for layer in headline.chart.layers[::-1]}
    assert kinds[Bars].y[-1] == 179 and kinds[Rule].at == 400


def test_the_headline_after_a_peak_names_the_reported_one():
    project = seasons(as_of=date(2025, 3, 16))
    dates, values = project.series.between(date(2024, 9, 1), date(2025, 3, 16)).reports
    headline = headline_of(project)
    assert "expected to fall. The peak has probably passed" in headline.sentence
    assert headline.tiles["height"].value == f"{values[1:].max():.0f}"
    assert headline.tiles["when"].value == project.series.period.name(dates[1 + values[1:].argmax()])


def test_monthly_data_is_spoken_of_by_month(public):
    project = start_project(public("diseases/monthly", "rotavirus_*"))
    for section in (forecast_section(project), track_record_section(project)):
        for block in section.blocks:
            if isinstance(block, Table):
                text = " ".join(
                    [block.title, *block.columns, *(cell_text(c) for row in block.rows for c in row)]
                )
            else:
                text = (
                    block.text
                    if isinstance(block, Text)
                    else f"{block.title} {block.y_label} {block.x_label}"
                )
            assert "week" not in text.lower()
            assert not isinstance(block, Chart) or block.period.unit == "month"


def test_a_chance_is_never_certain():
    assert [chance_text(one) for one in (0, 0.33, 1)] == ["under 5%", "35%", "over 95%"]


def test_a_last_week_that_is_estimated_says_so_on_the_first_screen(shared):
    data = load([shared / "diseases" / "delays" / "dengue_puerto_rico.csv"])
    last = situation_of(start_project(data, forecast=ForecastSettings(as_of=date(2010, 8, 15)))).tiles["last"]
    assert last.value.startswith("about ") and last.detail.endswith("reported so far")


def test_the_headline_names_the_week_that_was_judged_not_one_that_was_left_out(shared):
    situation = situation_of(start_project(load([shared.parent / "cases" / "incomplete_last_week.csv"])))
    assert situation.extras.left_out and situation.sentence.endswith("threshold for week 12 of 2024.")


def test_a_headline_names_covid_only_where_the_user_or_the_data_does():
    assert subject(seasons().but(disease=assumed_disease())) == "Influenza admissions"
    assert subject(seasons().but(disease=default_disease())) == "COVID-19 admissions"
    assert subject(start_project(load_sample("italy"))) == "COVID-19 cases"
