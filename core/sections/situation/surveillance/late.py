"""Late reports in other pages: their sentence and their bars."""

import numpy as np

from core.analysis.forecast.observed import values_on
from core.analysis.forecast.outlook import Outlook
from core.analysis.nowcast.late import Late
from core.analysis.nowcast.wording import late_sentence
from core.data.series import Dates, Floats
from core.sections.spec import GREY, Bars, Text
from core.text.i18n import tr


def late_blocks(late: Late) -> tuple[Text, ...]:
    """A warning where a period is left out, a plain sentence where one is corrected, or nothing."""
    sentence = late_sentence(late)
    return (Text(sentence, "warning" if late.doubted else "body"),) if sentence else ()


def reported_bars(outlook: Outlook, ends: Dates) -> tuple[Bars, ...]:
    """The reports of some periods before the outlook, as they stood on its as-of date."""
    reported, (dates, values) = values_on(outlook.series, outlook.period, ends), outlook.history
    at = np.minimum(np.searchsorted(dates, ends), len(dates) - 1)
    return count_bars(ends, reported, np.where(dates[at] == ends, values[at], reported), outlook.late)


def count_bars(ends: Dates, reported: Floats, estimated: Floats, late: Late | None) -> tuple[Bars, ...]:
    """Reports, with what is still expected hatched above them. One with no estimate was left out, and is pale."""
    aside = (reported >= 0) & np.isnan(estimated)
    bars = [Bars(ends, np.where(aside, np.nan, reported), tr("Reported"), GREY, 0.55)]
    if aside.any():
        bars.append(Bars(ends[aside], reported[aside], tr("Incomplete, left out"), GREY, 0.2))
    if (short := estimated > reported + 0.4).any():
        label = tr("Expected late reports") if late and late.timed else tr("Estimate for silent places")
        bars.append(Bars(ends[short], estimated[short], label, GREY, 0.55, reported[short], hatched=True))
    return tuple(bars)
