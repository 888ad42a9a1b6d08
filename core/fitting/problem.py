"""Everything that a fit depends on, checked and ready to evaluate."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property, lru_cache

import numpy as np

from core.data.dataset import Dataset
from core.data.disease import Disease
from core.data.series import Series, refuse_report_counts
from core.errors import UserError
from core.fitting.settings import FitSettings
from core.fitting.space import Space, resolve
from core.fitting.window import observe, track_of
from core.models import MODELS, model_named
from core.models.base import Model, Parameter, Setup
from core.models.observations import Observations, Track
from core.text import words
from core.text.i18n import tr

LIST_SEPARATOR = ";"  # region names hold commas
POINTS_FOR_RICHARDS = 12
_MOST_MISSING, _USUAL_PERIODS, _FEW_CASES = 0.05, 52, 100  # the share of a sum beyond what it usually lacks


@dataclass(frozen=True, eq=False)
class Problem:
    dataset: Dataset
    settings: FitSettings  # with the model filled in
    lockdowns: tuple[date, ...]
    model: Model
    parameters: tuple[Parameter, ...]

    @property
    def seen(self) -> Observations:
        return self.model.seen

    @cached_property
    def space(self) -> Space:
        return Space(self.parameters)

    @cached_property
    def key(self) -> str:
        """A fingerprint of the inputs. An estimate that carries another one is stale."""
        seen = self.seen
        disease = seen.disease.but(assumed=False)  # a fit is the same whoever chose the delays
        chosen = [value.model_dump(mode="json", exclude_defaults=True) for value in (self.settings, disease)]
        return hashlib.sha256(f"[{_as_json(seen)}, {json.dumps(chosen)}]".encode()).hexdigest()[:24]

    def parameter(self, name: str) -> Parameter:
        return next(q for q in self.parameters if q.name == name)

    def again(self, settings: FitSettings, measure: str | None = None) -> "Problem":
        """The same data under other settings, or another of its measures."""
        seen = self.seen
        return pose(
            self.dataset, seen.region, measure or seen.measure, settings, seen.disease, self.lockdowns
        )


def pose(
    dataset: Dataset,
    region: str,
    measure: str | None,
    settings: FitSettings,
    disease: Disease | None = None,
    lockdowns: Sequence[date] = (),
) -> Problem:
    """Check a request against the data. A request that cannot be met raises `UserError`."""
    kind, seen = _framed(dataset, region, measure, settings.but(parameters=()), disease, tuple(lockdowns))
    settings = settings.but(model=kind.name)
    held = frozenset(setting.name for setting in settings.parameters if setting.fixed)
    days = {setting.name: setting.value for setting in settings.parameters if isinstance(setting.value, date)}
    model = kind(seen, Setup(settings.method, dict(settings.options), held, days))
    return Problem(dataset, settings, tuple(lockdowns), model, resolve(model, settings))


@lru_cache(maxsize=2)
def _framed(
    dataset: Dataset,
    region: str,
    measure: str | None,
    settings: FitSettings,
    disease: Disease | None,
    lockdowns: tuple[date, ...],
) -> tuple[type[Model], Observations]:
    """The model and what it sees. They are kept, as each move of a fixed parameter poses a new problem."""
    wanted = dataset.get(region, measure)
    refuse_report_counts(wanted)
    related = {**dataset.related(wanted), wanted.measure: wanted}
    kind = model_named(settings.model or ("sird" if wanted.indicator == "active" else "logistic"))
    key = wanted.indicator if related.get(wanted.indicator) is wanted and not wanted.level else wanted.measure
    key = "active" if wanted.indicator == "active" else key
    fitted = related[kind.measure_for(key, {name: series.level for name, series in related.items()})]
    window = settings if settings.end else settings.but(end=_last_full_report(dataset, fitted))
    seen, earlier = observe(
        related | {fitted.measure: fitted}, fitted.measure, kind, window, disease or Disease()
    )
    if not settings.model and kind.name == "logistic" and len(seen.main.t) >= POINTS_FOR_RICHARDS:
        kind = MODELS["richards"]
    options = _checked_options(kind, settings)
    recent = [when for when in lockdowns if when >= seen.start - timedelta(days=30)]
    return kind, replace(
        seen,
        lockdown=seen.day_of(recent[0]) if recent else None,
        pooled=_pooled(dataset, seen, options, settings.start or earlier, earlier),
    )


def _last_full_report(dataset: Dataset, series: Series) -> date | None:
    """Where a sum's last periods lack more places than usual, and so would seem to fall, the last that does not."""
    if (returns := dataset.returns(series)) is None:
        return None
    reporting = returns.up_to(series.last)
    shares = reporting.missing / np.maximum(
        reporting.missing + np.nan_to_num(series.reports.values), _FEW_CASES
    )
    full = np.flatnonzero(shares <= np.median(shares[-_USUAL_PERIODS:]) + _MOST_MISSING)
    return reporting.ends[full[-1]].item() if full[-1] < len(shares) - 1 else None


@lru_cache(maxsize=2)
def _as_json(seen: Observations) -> str:
    tracks = [
        (str(name), t.tolist(), y.tolist()) for name, (t, y) in (*seen.tracks.items(), *seen.pooled.items())
    ]
    return json.dumps(
        [seen.region, str(seen.start), dict(seen.baseline), seen.population, seen.lockdown, tracks]
    )


def _checked_options(kind: type[Model], settings: FitSettings) -> dict[str, str]:
    known = {option.name: option for option in kind.options}
    for name, value in settings.options:
        if name not in known:
            advice = (
                tr("Choose {names}.", names=words.listed(list(known), "or")) if known else tr("It has none.")
            )
            raise UserError(
                words.sentences(
                    tr("The {model} model has no option '{name}'.", model=kind.label, name=name), advice
                )
            )
        choices, limits = known[name].choices, known[name].limits
        if choices and value not in choices:
            raise UserError(
                tr(
                    "The option {name} must be {names}, not '{value}'.",
                    name=name,
                    names=words.listed(choices, "or"),
                    value=value,
                )
            )
        if limits and not (value.replace(".", "", 1).isdecimal() and limits[0] <= float(value) <= limits[1]):
            raise UserError(
                tr(
                    "The option {name} must be a number from {limits} to {limits2}, not '{value}'.",
                    name=name,
                    limits=limits[0],
                    limits2=limits[1],
                    value=value,
                )
            )
    return dict(settings.options)


def _pooled(
    dataset: Dataset, seen: Observations, options: dict[str, str], start: date | None, earlier: date | None
) -> dict[tuple[str, str], Track]:
    regions, measures = (
        [name.strip() for name in options.get(key, "").split(LIST_SEPARATOR) if name.strip()]
        for key in ("regions", "measures")
    )
    if not regions and not measures:
        return {}
    pooled = {}
    for region in (seen.region, *map(dataset.find_region, regions)):
        for measure in (seen.measure, *measures):
            series = dataset.get(region, measure)
            baseline = series.total_by(earlier) if earlier else 0.0
            pooled[region, series.measure] = track_of(series.between(start, seen.end), seen.start, baseline)
    return pooled
