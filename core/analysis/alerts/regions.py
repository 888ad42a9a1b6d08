"""Which regions are in alert now."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from core.analysis.alerts.monitor import monitor
from core.analysis.alerts.settings import AlertSettings, Method
from core.analysis.nowcast.late import late_for
from core.analysis.nowcast.settings import LateSettings
from core.data.dataset import Dataset
from core.data.period import Period
from core.errors import UserError
from core.progress import Progress, silent


class RegionAlert(NamedTuple):
    """A region's latest period that could be judged."""

    region: str
    observed: float  # with the late reports that are expected, if `estimated`
    threshold: float
    above: float  # observed minus threshold
    alert: bool
    when: date
    period: Period
    method: Method
    estimated: bool
    severity: (
        float  # the multiple of the threshold; counts get one more on each side, as a threshold can be zero
    )


@dataclass(frozen=True, eq=False)
class RegionAlerts:
    rows: tuple[RegionAlert, ...]  # those in alert, worst first
    judged: Mapping[str, RegionAlert]  # every region that could be judged
    states: Mapping[
        str, bool | None
    ]  # every region that was asked about and has the measure: in alert, not, or not known
    silent: frozenset[str] = frozenset()  # those with no report for the last period that others have

    def rank(self, region: str) -> float:
        """A key that sorts the regions in alert first, worst first, and leaves the others in their order."""
        found = self.judged.get(region)
        return -1 - found.severity if found and found.alert else 0.0


def region_alert(
    dataset: Dataset,
    region: str,
    measure: str,
    as_of: date | None,
    settings: AlertSettings,
    late: LateSettings,
) -> RegionAlert | None:
    """None where the region has no recent report, or no threshold."""
    try:
        own = late_for(dataset, region, measure, as_of, late)
        alerts = monitor(own, settings, own.as_of - timedelta(round(5 * own.period.days)))
    except UserError:
        return None
    if (at := alerts.latest) is None:
        return None
    value, threshold = float(alerts.estimated[at]), float(alerts.threshold[at])
    pad = 1e-9 if own.series.rate else 1.0
    return RegionAlert(
        region,
        value,
        threshold,
        value - threshold,
        bool(alerts.alert[at]),
        alerts.dates[at].item(),
        alerts.period,
        alerts.method,
        bool(value != alerts.observed[at]),
        (value + pad) / (threshold + pad),
    )


def survey_alerts(
    dataset: Dataset,
    regions: Sequence[str],
    measure: str,
    as_of: date | None,
    settings: AlertSettings,
    late: LateSettings,
    progress: Progress = silent,
) -> RegionAlerts:
    """With no date, as of the latest report of any region, so that one that stopped reporting is not judged."""
    regions = [region for region in regions if dataset.find(region, measure)]
    newest = max((dataset.get(region, measure).last for region in regions), default=date.min)
    judged = {}
    for done, region in enumerate(regions):
        progress(done / len(regions))
        found = region_alert(dataset, region, measure, as_of, settings, late)
        if found and (as_of or (newest - found.when).days <= 3 * max(found.period.days, 7) + 3):
            judged[region] = found
    rows = sorted((one for one in judged.values() if one.alert), key=lambda one: (-one.severity, one.region))
    states = {region: judged[region].alert if region in judged else None for region in regions}
    lasts = {region: dataset.get(region, measure) for region in regions}
    now = min(newest, as_of or newest)
    silent = frozenset(
        region for region, one in lasts.items() if (now - one.last).days >= max(one.period.days - 3, 3)
    )
    return RegionAlerts(tuple(rows), judged, states, silent)
