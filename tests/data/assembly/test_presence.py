"""Zero or silent, in tables that do not write their zeros."""

import numpy as np
import pytest

from core.analysis.alerts.monitor import monitor
from core.analysis.alerts.settings import AlertSettings
from core.analysis.nowcast.late import late_for
from tests.country import export, loaded


def long_form(table):
    rows = table.melt(list(table.columns[:5]), var_name="Data", value_name="Value").dropna()
    return rows[~rows["Data"].str.contains("reports")]


@pytest.mark.parametrize("form", [lambda table: table, long_form], ids=["pivot", "long"])
def test_an_empty_cell_is_zero_where_its_place_reported_and_silent_where_it_did_not(tmp_path, form):
    table = export()
    table.loc[(table.orgunitlevel3 == "D3") & (table.periodid == "2023W20"), table.columns[5:11]] = None
    data = loaded(tmp_path, table=form(table))
    assert data.get("Simulia / North / D2", "Choléra cas").reports.values.tolist() == [0] * 59 + [3]
    assert np.flatnonzero(
        np.isnan(data.get("Simulia / North / D3", "Choléra cas").reports.values)
    ).tolist() == [19]
    assert len(data.get("Simulia / North / D1", "Choléra cas")) == 59
    whole = data.get("Simulia", "Paludisme cas")
    assert (len(whole), whole.counts[-1]) == (60, table["Paludisme cas"].sum())


def test_written_zeros_beside_no_reports_received_are_silence(tmp_path):
    data = loaded(tmp_path, table=export().fillna(0))
    assert len(data.get("Simulia / North / D1")) == 59 and len(data.get("Simulia / North / D2")) == 60
    assert data.get("Simulia / North / D1", "Form - Actual reports").new[-1] == 0


def test_a_common_count_that_was_not_on_the_form_yet_is_not_zero(tmp_path):
    table = export().assign(**{"Dengue cas": 50})
    table.loc[:199, "Paludisme cas"] = None
    assert len(loaded(tmp_path, table=table).get("Simulia / North / D0", "Paludisme cas")) == 40


def test_the_users_choice_overrules_it(tmp_path):
    assert len(loaded(tmp_path, missing_days="unknown").get("Simulia / North / D2", "Choléra cas")) == 1


def test_a_first_outbreak_of_the_only_disease_alerts(read):
    usual = "".join(f"|Cholera cases,2024W{week},West,{1 + week % 4}" for week in range(1, 41))
    first = "".join(f"|Cholera cases,2024W{38 + at},East,{count}" for at, count in enumerate((6, 25, 70)))
    data = read("Data,Period,Organisation unit,Value" + usual + first)
    assert data.get("East").new.tolist() == [0] * 37 + [6, 25, 70]
    assert monitor(late_for(data, "East"), AlertSettings()).alert[-4:].tolist() == [False, True, True, True]
