"""How a season's outlook would have fared in earlier years, made at the same time of year."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from core.analysis.alerts.seasons import season_start
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.predict import Outlooks
from core.analysis.forecast.season.figures import SeasonOutlook, history_of, season_outlooks
from core.errors import UserError
from core.progress import Progress, silent

_YEARS = 8
_KNOWN = 0.9  # the share of a season's periods that must have a report, for it to be checked


class Checked(NamedTuple):
    said: SeasonOutlook
    size: float  # as it came: the total or, for a level or a rate, the peak
    peak: np.datetime64

    @property
    def held(self) -> bool:
        return self.said.size.low <= self.size <= self.said.size.high

    @property
    def miss(self) -> float:
        """As a share of the outcome."""
        return abs(self.said.size.value - self.size) / (self.size or self.said.size.value or 1)


def season_record(
    outlooks: Outlooks,
    now: Outlook,
    season: SeasonOutlook,
    left_out: tuple[int, ...] = (),
    progress: Progress = silent,
) -> list[Checked]:
    """The latest first. `outlooks` must be far ones. Only outcomes up to the date of `now` are used."""
    history, period, found = history_of(now), now.period, []
    start = season_start(history, period)
    for back in range(1, _YEARS + 1):
        progress(back / (_YEARS + 1))
        day = period.shifted(history.dates[-1].item(), -round(back * 365.25 / period.days))
        with suppress(UserError):
            for said in season_outlooks(outlooks.one(now.series.region, day), left_out, start):
                came = history.values[np.isin(history.dates, said.ends)]
                over = said.ends[-1] <= history.dates[-1] and np.isfinite(came).sum() >= _KNOWN * len(
                    said.ends
                )
                if said.year == season.year - back and over:
                    size = np.nanmax(came) if now.series.level else np.nansum(came)
                    dates = history.dates[np.isin(history.dates, said.ends)]
                    if size or said.size.value:  # to foresee no case where none comes is no merit
                        found.append(Checked(said, float(size), dates[np.nanargmax(came)]))
    return found
