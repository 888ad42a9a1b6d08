"""The one immutable value that holds a user's work."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Literal

from core.analysis.alerts.settings import AlertSettings
from core.analysis.forecast.settings import ForecastSettings
from core.analysis.hospital.settings import Hospital
from core.analysis.nowcast.settings import LateSettings
from core.analysis.scenarios.settings import Scenarios
from core.analysis.settings import Comparison, Shares
from core.data.boundaries import Boundaries
from core.data.choices import ImportChoices
from core.data.dataset import Dataset
from core.data.disease import Disease, disease_of, diseases_named
from core.data.events import Event, lockdowns_in
from core.data.groups import Group, apply_groups
from core.data.quality.edits import Edit, apply_edits
from core.data.reading.editions import with_editions
from core.data.series import Series
from core.errors import UserError
from core.fitting.estimate import Estimate
from core.fitting.fit import by_hand, solve
from core.fitting.problem import Problem, pose
from core.fitting.result import Fit
from core.fitting.settings import FitSettings
from core.fitting.space import checked
from core.progress import Progress, silent
from core.project.report_settings import ReportSettings
from core.text.i18n import tr
from core.value import Value

Curve = Literal["", "new", "cumulative", "active", "acceleration"]


class View(Value):
    """How the fit is drawn. With no curve chosen, it is the one whose peak the model reports."""

    curve: Curve = ""
    log: bool = False


@dataclass(frozen=True)
class Project:
    """`data` is as it was read; `dataset` has the user's changes. `values` are those moved by hand since
    the last fit, which `estimate` holds."""

    data: Dataset = field(default_factory=Dataset)
    choices: ImportChoices = field(default_factory=ImportChoices)
    edits: tuple[Edit, ...] = ()
    populations: tuple[tuple[str, float], ...] = ()
    region: str = ""
    measure: str = ""
    events: tuple[Event, ...] = ()
    disease: Disease = field(default_factory=Disease)
    settings: FitSettings = field(default_factory=FitSettings)
    values: tuple[tuple[str, float], ...] = ()
    estimate: Estimate | None = None
    view: View = field(default_factory=View)
    shares: Shares = field(default_factory=Shares)
    comparison: Comparison = field(default_factory=Comparison)
    forecast: ForecastSettings = field(default_factory=ForecastSettings)
    scenarios: Scenarios = field(default_factory=Scenarios)
    hospital: Hospital = field(default_factory=Hospital)
    groups: tuple[Group, ...] = ()
    report: ReportSettings = field(default_factory=ReportSettings)
    alerts: AlertSettings = field(default_factory=AlertSettings)
    late: LateSettings = field(default_factory=LateSettings)
    boundaries: Boundaries = field(default_factory=Boundaries)

    def but(self, **changes: Any) -> "Project":
        return replace(self, **changes)

    @property
    def empty(self) -> bool:
        return not self.data.series

    @property
    def dataset(self) -> Dataset:
        return _changed(self.data, self.edits, self.populations, self.groups)

    @property
    def unedited(self) -> Dataset:
        """The data as it was read, with the groups summed from it."""
        return _changed(self.data, (), (), self.groups)

    @property
    def series(self) -> Series:
        return self.dataset.get(self.region, self.measure)

    def showing(self, region: str, measure: str | None = None) -> "Project":
        """Another region or measure. Values that were set for the former one do not carry over."""
        if measure is None and self.measure in self.dataset.measures(region):
            measure = self.measure
        measure = self.dataset.get(region, measure).measure
        if (region, measure) == (self.region, self.measure):
            return self
        kept = self.settings.but(parameters=())
        if region != self.region:  # its waves have dates of their own
            kept = kept.but(start=None)
        disease = self.disease
        if measure != self.measure and (diseases_named(measure) or diseases_named(self.measure)):
            disease = disease_of(self.dataset, region, measure)  # a file of several diseases
        return self.but(
            region=region, measure=measure, settings=kept, values=(), estimate=None, disease=disease
        )

    def using(self, model: str) -> "Project":
        """Another model, on the same window."""
        if model == self.settings.model:
            return self
        view = self.view.but(curve="")
        return self.but(settings=self.settings.with_model(model), values=(), estimate=None, view=view)

    def asking(self, settings: FitSettings) -> "Project":
        """Another window, method or option. Values that were set by hand give way to a new fit."""
        return self if settings == self.settings else self.but(settings=settings, values=())

    def moving(self, name: str, value: float, fix: bool = False) -> "Project":
        """One parameter moved by hand, with the others as they are shown. With `fix`, fits will keep it there."""
        shown, settings = self.shown, self.settings.but(model=self.problem.model.name)
        q = shown.problem.parameter(name)
        stored = shown.seen.date_of(value) if q.scale == "date" else value
        checked(q, stored, shown.seen)
        if q.fixed or fix or not shown.model.searched:
            settings = settings.with_parameter(name, fixed=True, value=stored)
        values = tuple((shown.estimate.values | {name: value}).items()) if shown.model.searched else ()
        return self.but(settings=settings, values=values)

    def renewed(self, data: Dataset, choices: ImportChoices) -> "Project":
        """The same work on a newer edition of the data. What changed is kept, to learn how late reports come."""
        renewed = self.but(
            data=with_editions(self.data, data) if choices == self.choices else data,
            choices=choices,
            values=(),
        )
        if self.region not in renewed.dataset.regions:
            raise UserError(
                tr(
                    "The new data has no region '{region}'. Open it as a new project instead.",
                    region=self.region,
                )
            )
        return renewed.showing(self.region)

    def without_group(self, name: str) -> "Project":
        """A group goes with all that was typed for it. If it is in view, its first region takes its place."""
        group = next(one for one in self.groups if one.name == name)
        left = self.but(groups=tuple(one for one in self.groups if one != group))
        if name in self.data.regions:  # the group was never summed, and the name is a real region's
            return left
        left = left.but(
            edits=tuple(edit for edit in self.edits if edit.region != name),
            populations=tuple(pair for pair in self.populations if pair[0] != name),
            events=tuple(event for event in self.events if event.region != name),
            hospital=self.hospital.but(
                capacities=tuple(one for one in self.hospital.capacities if one.region != name)
            ),
            comparison=self.comparison.but(regions=tuple(r for r in self.comparison.regions if r != name)),
            report=self.report.but(regions=tuple(r for r in self.report.regions if r != name)),
        )
        return left.showing(group.regions[0]) if self.region == name else left

    @property
    def problem(self) -> Problem:
        """The fit that is asked for. Raises `UserError` where the data cannot support it."""
        lockdowns = lockdowns_in(self.events, self.region)
        return _posed(self.dataset, self.region, self.measure, self.settings, self.disease, lockdowns)

    @property
    def last_fit(self) -> Fit | None:
        """The last fit, if its inputs are still those of the project."""
        problem = self.problem
        current = self.estimate is not None and self.estimate.key == problem.key
        return _fit(problem, self.estimate) if current else None

    @property
    def shown(self) -> Fit:
        """The curve that the sliders describe: the last fit, or values by hand. This never waits for a fit."""
        if not self.values and (last := self.last_fit):
            return last
        return _by_hand(self.problem, self.values)

    def fit(self, progress: Progress = silent) -> Fit:
        """What analyses and reports build on: the values set by hand, else the last fit, else a new one."""
        return self.shown if self.values or self.last_fit else solve(self.problem, progress)

    def fitted(self, progress: Progress = silent) -> "Project":
        """The project with an estimate that is up to date, unless values were set by hand."""
        return self if self.values else self.but(estimate=self.fit(progress).estimate)


def start_project(
    data: Dataset, region: str | None = None, measure: str | None = None, **fields: Any
) -> Project:
    """A project on new data. With no region named, it opens on the one with the highest count.

    Unless it is given, the disease is the one that the data names, or else unknown.
    """
    if region is None:
        firsts = [data.get(name) for name in data.regions]
        leading = [series for series in firsts if series.measure == "cases"] or firsts
        region = max(leading, key=lambda series: series.counts.max()).region
    project = Project(data, region=region, **fields)
    measure = project.dataset.get(region, measure).measure
    return project.but(
        measure=measure, disease=fields.get("disease") or disease_of(project.dataset, region, measure)
    )


_posed = lru_cache(maxsize=8)(pose)
_fit = lru_cache(maxsize=8)(Fit)


@lru_cache(maxsize=4)
def _changed(
    data: Dataset,
    edits: tuple[Edit, ...],
    populations: tuple[tuple[str, float], ...],
    groups: tuple[Group, ...],
) -> Dataset:
    """Changes to regions come first, so that they carry into the groups. Then come the groups' own."""
    sums, typed = {group.name for group in groups} - set(data.regions), dict(populations)
    dataset = _peopled(apply_edits(data, tuple(e for e in edits if e.region not in sums)), typed)
    if not groups:
        return dataset
    return _peopled(
        apply_edits(apply_groups(dataset, groups), tuple(e for e in edits if e.region in sums)), typed
    )


def _peopled(dataset: Dataset, typed: dict[str, float]) -> Dataset:
    if not typed:
        return dataset
    series = (replace(s, population=typed[s.region]) if s.region in typed else s for s in dataset.series)
    return replace(dataset, series=tuple(series))


@lru_cache(maxsize=4)
def _by_hand(problem: Problem, values: tuple[tuple[str, float], ...]) -> Fit:
    return by_hand(problem, dict(values))
