"""Late reports carried into the outlook."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from itertools import islice

import numpy as np

from core.analysis.forecast.observed import By, observe, values_on
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.predict import LateReports, Outlooks, Request
from core.analysis.nowcast.late import USUAL, Late, late_for
from core.analysis.nowcast.settings import LateSettings
from core.analysis.nowcast.wording import late_sentence
from core.data.dataset import Dataset
from core.data.disease import Disease, disease_for
from core.data.period import MONTH
from core.errors import UserError

_TOGETHER = 16


def allowing_for_late(
    dataset: Dataset,
    late: Late,
    disease: Disease | None = None,
    by: By | None = None,
    shared: Outlooks | None = None,
) -> Outlook:
    """The outlook of `late.series`. Its first note is `late_sentence(late)`, where there is one.

    Its history has NaN for a period that is left out, and the nowcast's median for one that is corrected.
    `shared` was made for the same dataset, disease and period, and spares reading the other regions again.
    """
    series, hook = late.series, None
    if late.timed:  # the other series hold reports that were made later
        disease = disease_for(dataset, series, disease)
        dataset, shared = Dataset((series if late.left_out else late.settled,)), None
    period = MONTH if by == "month" else late.period
    if late.left_out:
        ends = period.calendar(series.first, series.last)
        hook = LateReports(unknown=int((late.set_aside(ends) & (values_on(series, period, ends) >= 0)).sum()))
    elif late.nowcast:
        history = observe(late.settled, late.as_of, by).history
        draws = late.draws_on(period, history._replace(values=values_on(series, period, history.dates)))
        unreported = np.flatnonzero(np.isnan(draws[0]))
        hook = LateReports(draws[:, unreported.max(initial=-1) + 1 :])
    outlook = (shared or Outlooks(dataset, series.measure, disease, by)).one(series.region, late.as_of, hook)
    dates, values = outlook.history
    history = outlook.history._replace(values=np.where(late.set_aside(dates), np.nan, values))
    notes = tuple(note for note in (late_sentence(late), *outlook.notes) if note)
    return replace(outlook, series=series, history=history, notes=notes)


def each_allowing_for_late(
    dataset: Dataset,
    measure: str | None,
    disease: Disease | None,
    by: By | None,
    requests: Iterable[Request],
    settings: LateSettings = USUAL,
) -> Iterator[Outlook | UserError]:
    """As `Outlooks.each`, which still makes those with nothing to allow for, many at a time."""
    outlooks, waiting = Outlooks(dataset, measure, disease, by), iter(requests)

    def special(region: str, as_of: date | None) -> Outlook | UserError | None:
        try:
            late = late_for(dataset, region, measure, as_of, settings)
            usual = not (late.timed or late.doubted)
            return None if usual else allowing_for_late(dataset, late, disease, by, outlooks)
        except UserError as error:
            return error

    while batch := list(islice(waiting, _TOGETHER)):
        made = [special(*request) for request in batch]
        plain = outlooks.each(request for request, one in zip(batch, made, strict=True) if one is None)
        yield from (next(plain) if one is None else one for one in made)
