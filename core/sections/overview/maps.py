"""All regions in one picture: a heat map by week or month, and a map of the user's own districts."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.analysis.forecast.observed import values_on
from core.analysis.overview.rows import glance
from core.data.names import is_total
from core.data.period import Period
from core.data.series import Floats, Series
from core.errors import UserError
from core.progress import Progress, silent
from core.project import Project
from core.sections.common import value_text
from core.sections.overview.alerts import regions_in_alert
from core.sections.situation.forecast.chosen import forecast_day
from core.sections.spec import Areas, Array, Block, Chart, Section, Text, as_numbers
from core.text import words
from core.text.i18n import later, tr, trn

MOST_ROWS = 26
_PERIODS = {"week": 52, "month": 36}
# Steps of one hue, which differ in lightness and so hold for every kind of colour blindness.
_SHADES = ("#FEF0D9", "#FDCC8A", "#FC8D59", "#D7481F", "#7F1500")
_UP, _LEVEL, _DOWN, _BLANK = "#D55E00", "#EFE3B8", "#56A0D3", "#B9BDC2"
_TRENDS = {
    "rising": (later("Rising"), _UP),
    "steady": (later("Steady"), _LEVEL),
    "falling": (later("Falling"), _DOWN),
}


class _Patch(NamedTuple):
    ring: Array
    region: str
    tip: str


Key = tuple[str, str]  # a class's label and colour


def _layers(keys: Sequence[Key], patches: dict[Key, list[_Patch]]) -> tuple[Areas, ...]:
    def areas(key: Key) -> Areas:
        rings, regions, tips = zip(*patches[key], strict=True)
        return Areas(rings, *key, regions, tips)

    return tuple(areas(key) for key in keys if patches.get(key))


def _known(project: Project, regions: Sequence[str]) -> dict[str, Series]:
    """The series in view, in each region that has it, with nothing after the as-of date."""
    found = (project.dataset.find(region, project.measure) for region in regions)
    cut = (series.between(end=forecast_day(project)) for series in found if series is not None)
    return {series.region: series for series in cut if len(series)}


def _period(project: Project) -> Period:
    period = project.series.period
    return period.weeks_to(forecast_day(project)) if period.daily else period


def _breaks(values: Floats) -> list[float]:
    """Round figures that part the values into at most five classes of about equal size."""
    positive = values[values > 0]
    quantiles = np.quantile(positive, [0.2, 0.4, 0.6, 0.8]) if len(positive) else ()
    return sorted({_rounded_down(value) for value in quantiles})


def _rounded_down(value: float) -> float:
    """To two digits. Rounded up, a break could put the only cases in the class of the zeros."""
    step = 10.0 ** (np.floor(np.log10(value)) - 1)
    return float(f"{np.floor(value / step + 1e-9) * step:.2g}")


def _classes(breaks: Sequence[float]) -> list[Key]:
    ends = [words.decimal(value) for value in breaks]
    if not ends:
        return [("0", _SHADES[0])]
    labels = [
        tr("under {value}", value=ends[0]),
        *(tr("{low} to {high}", low=low, high=high) for low, high in pairwise(ends)),
        tr("{value} or more", value=ends[-1]),
    ]
    return list(zip(labels, _SHADES[: len(ends)] + _SHADES[-1:], strict=True))


def parts_of(project: Project) -> list[str]:
    """The regions that make up the one in view or, if it has none, those beside it."""
    dataset, place = project.dataset, project.dataset.places[project.region]
    return list(place.parts or (dataset.places[place.parent].parts if place.parent else (place.region,)))


def heat_map(project: Project, regions: Sequence[str], most: int = MOST_ROWS) -> Chart:
    """Rates share one scale. Counts are each shown against their own region's highest, as sizes differ."""
    period, known = _period(project), _known(project, regions)
    if not known:
        raise UserError(tr("No region has a report by this date. Choose a later one."))
    last = period.end(forecast_day(project))
    ends = period.following(last, np.arange(1 - _PERIODS[period.unit], 1))
    ends = ends[ends >= np.datetime64(min(series.first for series in known.values()))]
    rows = {region: np.maximum(values_on(series, period, ends), 0) for region, series in known.items()}
    shown = sorted(rows, key=lambda region: -np.nansum(rows[region][-4:]))[:most]
    name = words.capital(project.series.noun)
    if project.series.rate:
        scaled, title = rows, name
    elif all(known[region].population for region in shown):
        scaled = {region: 1e5 * rows[region] / known[region].population_on(ends) for region in shown}
        title = tr("{measure} per 100,000", measure=name)
    else:
        scaled = {
            region: 100 * rows[region] / max(np.nan_to_num(rows[region]).max(), 1e-9) for region in shown
        }
        title = tr("{measure}, in % of each region's highest", measure=name)
    own_scale = scaled is not rows and not all(known[region].population for region in shown)
    breaks = (
        [20.0, 40, 60, 80] if own_scale else _breaks(np.concatenate([scaled[region] for region in shown]))
    )
    keys, patches = [*_classes(breaks), (tr("Not reported"), _BLANK)], defaultdict(list)
    reach = 15.5 if period.unit == "month" else period.days / 2  # or the long months would leave slits
    cell = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * (reach, 0.46)
    labels = [period.label(end) for end in ends]
    for y, region in enumerate(reversed(shown)):
        for x, label, value, shade in zip(
            as_numbers(ends), labels, rows[region], scaled[region], strict=True
        ):
            key = keys[int(np.searchsorted(breaks, shade, "right"))] if np.isfinite(value) else keys[-1]
            figure = value_text(known[region], value, exact=True) if np.isfinite(value) else key[0]
            patches[key].append(_Patch(cell + (x, y), region, f"{region}, {label}: {figure}"))
    if len(shown) < len(rows):
        title = tr(
            "{title}: the {shown} highest of {all} regions",
            title=title,
            shown=len(shown),
            all=words.count(len(rows)),
        )
    half = timedelta(round(period.days / 2) + 1)
    names = tuple(project.dataset.short_name(region) for region in reversed(shown))
    return Chart(
        title,
        "",
        _layers(keys, patches),
        x_range=(ends[0].item() - half, last + half),
        y_names=names,
        period=period,
    )


def heat_map_section(project: Project, progress: Progress = silent) -> Section:
    return Section(tr("Heat map"), (heat_map(project, parts_of(project)),))


def alert_states(project: Project, progress: Progress, regions: Sequence[str] = ()) -> dict[str, bool | None]:
    """As for `regions_in_alert`. Those in alert come first, the worst at their head."""
    found = regions_in_alert(project, progress, regions)
    return {**{row.region: True for row in found.rows}, **found.states}


def _shading(
    project: Project, regions: Sequence[str], progress: Progress
) -> tuple[str, list[Key], dict[str, tuple[Key, str]]]:
    """The map's title, its classes, and each region's class and figure. Those with none are left out."""
    period, colouring, known = _period(project), project.boundaries.colouring, _known(project, regions)
    last, name = period.end(forecast_day(project)), words.capital(project.series.noun)
    when = period.dated(last)
    if colouring == "alert":
        keys = {True: (tr("In alert"), _UP), False: (tr("Not in alert"), _LEVEL)}
        states = {
            region: state
            for region, state in alert_states(project, progress, regions).items()
            if state is not None
        }
        found = {region: (keys[state], keys[state][0]) for region, state in states.items()}
        return tr("Alerts in {period}", period=when), list(keys.values()), found
    current = {region: series for region, series in known.items() if series.last >= period.start(last)}
    if colouring == "trend":
        classes = {trend: (tr(label), colour) for trend, (label, colour) in _TRENDS.items()}
        trends = {region: glance(region, series).trend for region, series in current.items()}
        found = {
            region: (classes[trend], classes[trend][0])
            for region, trend in trends.items()
            if trend in classes
        }
        return (
            tr("{measure}: the trend up to {period}", measure=name, period=when),
            list(classes.values()),
            found,
        )
    ends = np.array([last], "datetime64[D]")
    values = {region: float(values_on(series, period, ends)[0]) for region, series in current.items()}
    title = tr("{measure} in {period}", measure=name, period=when)
    if not project.series.rate and current and all(series.population for series in current.values()):
        values = {region: 1e5 * value / (current[region].population or 1) for region, value in values.items()}
        title = tr("{measure} per 100,000 in {period}", measure=name, period=when)
    values = {region: value for region, value in values.items() if np.isfinite(value)}
    steps = _classes(breaks := _breaks(np.array(list(values.values()))))
    shaded = {
        r: (steps[int(np.searchsorted(breaks, v, "right"))], words.decimal(v, 3)) for r, v in values.items()
    }
    return title, steps, shaded


def district_map(project: Project, progress: Progress = silent) -> Chart:
    boundaries = project.boundaries
    if not boundaries.districts:
        raise UserError(
            tr(
                "There is no map yet. Open the boundaries of your districts: GeoJSON, TopoJSON or a zipped shapefile."
            )
        )
    matched = boundaries.matched(project.dataset.regions, project.dataset.codes)
    title, keys, shaded = _shading(project, [region for region in matched if region], progress)
    blank = tr("No figure"), _BLANK
    patches: dict[Key, list[_Patch]] = defaultdict(list)
    for district, region in zip(boundaries.districts, matched, strict=True):
        key, figure = shaded.get(region, (blank, blank[0]))
        tip = words.labelled(region or district.name, figure)
        patches[key] += [
            _Patch(np.reshape(ring, (-1, 2)).astype(float), region, tip) for ring in district.rings
        ]
    return Chart(title, "", _layers([*keys, blank], patches), "", x_dates=False, is_map=True)


def unmatched_text(project: Project) -> str:
    """The districts that have no region, in a sentence."""
    boundaries = project.boundaries
    pairs = zip(
        boundaries.districts, boundaries.matched(project.dataset.regions, project.dataset.codes), strict=True
    )
    if not (names := [district.name for district, region in pairs if not region]):
        return ""
    return trn(
        "{count} district matches no region of the data: {names}.",
        "{count} districts match no region of the data: {names}.",
        len(names),
        names=", ".join(names if len(names) <= 12 else [*names[:12], "…"]),
    )


def without_outline_text(project: Project) -> str:
    """The places of the map's own level that it lacks, in a sentence. Their counts would go unseen."""
    dataset = project.dataset
    drawn = set(project.boundaries.matched(dataset.regions, dataset.codes)) - {""}
    level = max(dataset.levels(dataset.root), key=lambda places: len(drawn.intersection(places)), default=())
    if not drawn or not (
        names := [dataset.short_name(r) for r in level if r not in drawn and not is_total(r)]
    ):
        return ""
    return trn(
        "{count} place of the data has no outline, and is not on the map: {names}.",
        "{count} places of the data have no outline, and are not on the map: {names}.",
        len(names),
        names=words.abridged(names, 12),
    )


def map_section(project: Project, progress: Progress = silent) -> Section:
    blocks: list[Block] = [district_map(project, progress)]
    if unmatched := unmatched_text(project):
        blocks.append(Text(unmatched, "warning"))
    if missing := without_outline_text(project):
        blocks.append(Text(missing, "warning"))
    return Section(tr("Map"), tuple(blocks))
