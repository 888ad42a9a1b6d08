"""An outbreak's first weeks, on simulated counts."""

import numpy as np
import pytest

from core.analysis.forecast.predict import Outlooks
from core.analysis.scoring import MEDIAN
from core.data.dataset import Dataset
from core.data.disease import find_disease
from core.project import start_project
from core.sections.situation.now import situation_of
from tests.analysis.forecast.test_outlook import series_of, winters

TRIPLING = [5, 15, 45, 135, 405]


def outlook(values, disease=None):
    return Outlooks(Dataset((series_of(values),)), disease=disease).one("Town")


@pytest.mark.parametrize("disease", [None, "cholera", "ebola", "covid", "influenza"])
def test_steady_tripling_is_expected_to_go_on_rising(disease):
    made = outlook(TRIPLING, disease and find_disease(disease))
    medians = made.quantiles[:4, MEDIAN]
    assert medians[0] > 650 and medians[1] > medians[0] and medians.min() > 650
    assert made.trend == "rising" and made.peak().passed < 0.3


def test_a_ragged_flare_up_is_expected_to_grow_less_than_a_steady_rise():
    steady, ragged = (
        outlook(one).quantiles[2, MEDIAN] for one in ([4, 9, 20, 45, 100], [40, 9, 50, 45, 100])
    )
    assert steady > 1.5 * ragged


def test_a_rise_with_precedent_is_no_young_outbreak():
    assert (
        outlook([*winters(104), *TRIPLING]).said.youth
        == 0
        == len(outlook([*winters(104), *TRIPLING]).unchecked)
    )
    assert outlook([*[0] * 104, *TRIPLING]).said.youth == 1


def test_if_nothing_slows_it_is_shown_beside_the_outlook_and_named():
    project = start_project(Dataset((series_of(TRIPLING),)))
    situation = situation_of(project)
    assert situation.outlook.unchecked.tolist() == [1215, 3645, 10935, 32805]
    assert "If nothing slows it, there would be about 33,000" in situation.peak
    (line,) = (layer for layer in situation.chart.layers if layer.label == "If nothing slows it")
    assert line.dashed and line.y[[0, 7]].tolist() == [405, 1215] and not line.sets_height


def test_growth_that_has_already_slowed_is_not_carried_on_at_its_old_pace():
    assert outlook([4, 68, 784, 987]).unchecked.max(initial=0) < 987 * 1.27**4
    assert not len(outlook([1, 2, 4, 68]).unchecked)


def test_it_ends_before_it_is_absurd():
    assert outlook([10, 1000, 100_000]).unchecked.max(initial=0) <= 20 * 100_000 + 200_000
    small = Outlooks(Dataset((series_of(TRIPLING).with_population(((0, 6000),)),))).one("Town")
    assert np.array_equal(small.unchecked, [1215, 3645])
