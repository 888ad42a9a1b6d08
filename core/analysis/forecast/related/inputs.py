"""The windows that the networks read: a series' own past, the cases that it trails, and its siblings' growth."""

from datetime import date

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.analysis.forecast.learned.family import family_of
from core.analysis.forecast.learned.features import FEWEST_POOLED, Windows
from core.analysis.forecast.members.models import delays_after_cases
from core.analysis.forecast.observed import Observed, largest, shared_growth, values_on
from core.data.dataset import Dataset
from core.data.disease import Disease, disease_for
from core.data.names import own_name
from core.data.period import Period
from core.data.series import Floats, Series


class Inputs:
    """Reads nothing after an as-of date. With no disease, it is the one that the data names."""

    def __init__(self, dataset: Dataset, disease: Disease | None) -> None:
        self._dataset, self._given = dataset, disease
        self._diseases: dict[tuple[object, ...], Disease] = {}
        self._growth: dict[tuple[str, str, date, date, str], Floats] = {}
        self._siblings: dict[tuple[str, str], list[Series]] = {}
        for series in dataset.series:
            self._siblings.setdefault(_kin(series), []).append(series)

    def disease(self, series: Series) -> Disease:
        key = (series.source, series.measure, series.disease)
        if key not in self._diseases:
            self._diseases[key] = disease_for(self._dataset, series, self._given)
        return self._diseases[key]

    def windows(self, observed: Observed, origins: np.ndarray, alone: bool) -> Windows:
        """A row for each of some places in its counts. `alone` leaves out the other series."""
        series, cadence = observed.series, observed.cadence
        period = observed.period if cadence.unit == "month" else Period("week", observed.anchor.weekday())
        ends = period.following(observed.anchor, np.arange(-cadence.year - cadence.pooled, 1))
        growth = cases = np.full(len(ends), np.nan)
        if not alone:
            key = (*_kin(series), observed.as_of, observed.anchor, period.unit)
            if key not in self._growth:
                siblings = largest(self._siblings.get(_kin(series), []), observed.as_of)
                enough = len(siblings) >= FEWEST_POOLED
                self._growth[key] = (
                    shared_growth(siblings, period, ends, observed.as_of) if enough else growth
                )
            growth = self._growth[key]
            if (leading := self.cases(observed)) and leading.period.days <= period.days:
                cases = values_on(leading, period, ends)
                cases = np.where((cases >= 0) & (np.nansum(cases[-6:]) >= 5) & (cases[-1] > 0), cases, np.nan)
        back = origins - len(observed.counts)
        days = ends[back] - ends[back].astype("datetime64[Y]")
        phase = ((days.astype(int) + 1) / 365.25).astype(np.float32)
        return Windows(
            trailing(observed.counts, cadence.window)[back],
            phase,
            phase,
            family_of(self.disease(series)).on(ends[back]),
            np.full(len(back), series.kind == "level", np.float32),
            trailing(growth, cadence.pooled)[back],
            trailing(cases, cadence.lags)[back],
        )

    def cases(self, observed: Observed) -> Series | None:
        """The region's cases up to the as-of date, if this measure trails them."""
        series = observed.series
        if series.rate or delays_after_cases(series, self.disease(series)) is None:
            return None
        cases = self._dataset.related(series).get("cases")
        return (cases.between(end=observed.as_of) or None) if cases and not cases.level else None


def trailing(values: Floats, length: int) -> np.ndarray:
    """The window that ends at each value, with NaN before the first."""
    return sliding_window_view(np.append(np.full(length - 1, np.nan), values).astype(np.float32), length)


def _kin(series: Series) -> tuple[str, str]:
    """What siblings have in common: the measure, and the place above them or the lack of one."""
    return series.measure, series.region.removesuffix(own_name(series.region))
