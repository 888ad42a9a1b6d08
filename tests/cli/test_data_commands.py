import pytest
import typer
from typer.testing import CliRunner

from core.cli.data.check import check
from core.data.choices import ImportChoices
from core.data.reading.attempt import Attempt
from core.data.reading.next_edition import latest_editions

AMBIGUOUS = "date,new cases,icu\n01/03/2020,5,2\n02/03/2020,7,1\n"


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "north_2020-03-02.csv"
    path.write_text(AMBIGUOUS)
    return path


def test_convert_asks_and_a_flag_answers(cli, table):
    asked = cli("convert", table)
    assert (asked.status, asked.out) == (2, "") and "--date-order dmy (day first: 1 March 2020)" in asked.err
    assert cli("convert", table, "--date-order", "dmy").out.splitlines() == [
        "region,date,measure,cumulative,new",
        "North,2020-03-01,cases,5,5",
        "North,2020-03-02,cases,12,7",
        "North,2020-03-01,icu,2,",
        "North,2020-03-02,icu,1,",
    ]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--counts", "lots"], "--counts cannot be 'lots'"),
        (["--column", "icu"], "needs a name and what it is"),
        (["--column", "uci=deaths"], "no column 'uci'"),
        (["--encoding", "klingon"], "no encoding"),
        (["--header-row", "40"], "Line 40 is empty"),
        (["--repair", "everything"], "no repair 'everything'"),
        (["--region", "Nort"], "Did you mean 'North'"),
    ],
)
def test_a_bad_flag_is_named(cli, table, flags, cause):
    result = cli("convert", table, "--date-order", "dmy", *flags)
    assert result.status == 2 and cause in result.err


def test_findings_are_listed_and_repaired(cli, shared):
    arguments = [str(shared / "jhu-2020-03-15/time_series_19-covid-Confirmed.csv"), "--region", "Italy"]
    app = typer.Typer()
    app.command()(check)
    assert "Italy,cases,missed,2020-03-12,2020-03-13" in CliRunner().invoke(app, arguments).stdout
    repaired = cli("convert", *arguments, "--repair", "missed")
    assert "Italy,2020-03-12,cases,15061,2599" in repaired.out and "Repaired Italy" in repaired.err


def test_choices_are_remembered_for_tomorrows_file(table):
    first = Attempt((table,)).first()
    assert not first.settled
    first.made(ImportChoices(date_order="dmy")).remember()
    tomorrow, other = table.with_name("north_2020-03-03.csv"), table.with_name("south.csv")
    for path in (tomorrow, other):
        path.write_text(AMBIGUOUS + "03/03/2020,1,1\n")
    assert latest_editions([table]) == (tomorrow,)
    assert latest_editions([table, tomorrow]) == (table, tomorrow)
    again = Attempt((tomorrow,)).first()
    assert again.settled and str(again.dataset.series[0].last) == "2020-03-03"
    assert not Attempt((other,)).first().settled


def test_an_underscore_in_a_regions_name_stays(cli, tmp_path):
    rows = [f"2020-03-0{day},{region},{day}" for day in (1, 2, 3) for region in ("$a_b$", "ZONE_1")]
    (tmp_path / "counts.csv").write_text("\n".join(["date,region,new cases", *rows]))
    printed = cli("convert", tmp_path / "counts.csv").out.splitlines()[1:]
    assert {line.split(",")[0] for line in printed} == {"$a_b$", "ZONE_1"}
