"""Every disease keeps its name, and each count belongs to its own disease."""

import pytest

from core.data.columns.labels import parse
from core.data.load import load
from core.errors import UserError
from core.text.i18n import shown, speaking


def table(*names, place=True):
    rows = (
        f"2024-W{week:02},{district * place}"
        + ",".join(str((week * 7 + at) % 5 + 90 // (at + 1)) for at in range(len(names)))
        for district in ("North,", "South,")[: 1 + place]
        for week in range(1, 13)
    )
    return "|".join([f"week,{'district,' * place}{','.join(names)}", *rows])


def counted(data):
    return {one.measure: (one.disease, one.indicator) for one in data.series}


@pytest.mark.parametrize(
    ("label", "subject", "indicator"),
    [
        ("Cholera sent to lab", "Cholera", "tested"),
        ("Diarrhoea Non-Bloody suspecteded", "Diarrhoea Non-Bloody", "suspected"),
        ("Nombre de cas d'Ebola", "Ebola", "cases"),
        ("Décès par méningite", "méningite", "deaths"),
        ("Casos confirmados de dengue grave", "dengue grave", "confirmed"),
        ("Óbitos por febre amarela", "febre amarela", "deaths"),
        ("Hepatitis D cases", "Hepatitis D", "cases"),
        ("Acute respiratory infections (suspected)", "Acute respiratory infections", "suspected"),
        ("Malaria tested positive", "Malaria", "confirmed"),
        ("Décès maternels", "Décès maternels", "deaths"),
        ("IDSR weekly - Expected reports", "", "reports expected"),
        ("Rapports reçus", "", "reports received"),
    ],
)
def test_a_label_is_parted_into_its_subject_and_indicator(label, subject, indicator):
    assert parse(label) == (subject, indicator)


@pytest.mark.parametrize("place", [True, False])
def test_diseases_on_no_list_keep_their_names(read, place):
    data = read(table("Malaria cases", "Xyzzy cases", "Xyzzy deaths", "Snake bite cases", place=place))
    assert counted(data) == {
        "Malaria cases": ("Malaria", "cases"),
        "Xyzzy cases": ("Xyzzy", "cases"),
        "Xyzzy deaths": ("Xyzzy", "deaths"),
        "Snake bite cases": ("Snake bite", "cases"),
    }
    region = data.regions[0]
    assert data.get(region, "cases").measure == data.get(region).measure == "Malaria cases"
    assert "deaths" not in data.related(data.get(region, "Malaria cases"))
    assert data.related(data.get(region, "Xyzzy cases"))["deaths"].measure == "Xyzzy deaths"


def test_a_bare_unknown_name_among_diseases_is_one_of_them(read):
    assert counted(read(table("cholera", "measles", "Xyzzy")))["Xyzzy"] == ("Xyzzy", "cases")


def test_two_kinds_of_one_disease_are_two_diseases(read):
    data = read(table("Hepatitis A cases", "Hepatitis B cases", "Hepatitis B deaths"))
    assert data.diseases == ("Hepatitis A", "Hepatitis B")


@pytest.mark.parametrize("cases", ["Malaria cases", "cases"])
def test_maternal_deaths_are_nobody_elses(read, cases):
    data = read(table(cases, "Maternal deaths"), name="malaria.csv")
    assert data.get("North").disease == "Malaria" and "deaths" not in data.related(data.get("North"))
    assert data.get("North", "Maternal deaths").noun == "Maternal deaths"


def test_one_disease_keeps_the_standard_labels(read):
    data = read(table("Leprosy cases", "Leprosy deaths"))
    assert counted(data) == {"cases": ("Leprosy", "cases"), "deaths": ("Leprosy", "deaths")}


def test_another_condition_beside_the_cases_does_not_name_them(read):
    assert read(table("cases", "deaths", "leprosy")).get("North").disease == ""


def test_files_of_one_disease_each_open_together(tmp_path):
    for name in ("cholera", "measles"):
        (tmp_path / f"{name}.csv").write_text(table("cases", "deaths").replace("|", "\n"))
    data = load(sorted(tmp_path.glob("*.csv")))
    assert data.related(data.get("North", "Measles cases"))["deaths"].measure == "Measles deaths"
    assert data.diseases == ("Cholera", "Measles")


def test_ages_in_headers_are_strata_and_their_labels_still_work(read):
    data = read(table("Malaria cases <5", "Malaria cases 5+", "Cholera cases <5", "Cholera cases 5+"))
    young, old = (data.get("North", f"Cholera cases {age}") for age in ("<5", "5+"))
    assert list(data.measures("North")) == ["Malaria cases", "Cholera cases"]
    assert (young.counts + old.counts == data.get("North", "Cholera cases").counts).all()
    assert young.new[0] == 9 % 5 + 30 and old.new[0] == 10 % 5 + 22


def test_sentences_are_made_from_the_disease_and_the_indicator(read):
    data = read(table("Choléra cas", "Méningite décès", "IRA cas suspects"))
    nouns = [one.noun for one in data.measures("North").values()]
    assert nouns == ["choléra cases", "deaths from méningite", "suspected IRA cases"]
    with speaking("fr"):
        assert list(map(shown, nouns)) == ["cas de choléra", "décès par méningite", "cas suspects d’IRA"]


def test_a_standard_label_is_not_guessed_among_several_diseases(read):
    with pytest.raises(UserError, match="no measure 'cases'"):
        read(table("Malaria cases", "Cholera cases")).get("North", "cases")
