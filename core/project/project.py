"""The one immutable value that holds a user's work."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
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
from core.data.disease import Disease, disease_of
from core.data.events import Event, lockdowns_in
from core.data.groups import Group, apply_groups
from core.data.names import ALL_AREAS
from core.data.places.sums import summed_population
from core.data.quality.edits import Edit, apply_edits
from core.data.reading.editions import with_editions
from core.data.reading.history import is_same_files, is_shorter, last_day, with_history, with_populations
from core.data.series import Populations, Series
from core.errors import UserError
from core.fitting.estimate import Estimate
from core.fitting.fit import by_hand, solve
from core.fitting.problem import Problem, pose
from core.fitting.result import Fit
from core.fitting.settings import FitSettings
from core.fitting.space import checked
from core.progress import Progress, silent
from core.project.renaming import renamed
from core.project.report_settings import ReportSettings
from core.project.set_aside import DiseaseWork, Thresholds
from core.text import words
from core.text.i18n import tr
from core.value import Value

Curve = Literal["", "new", "cumulative", "active", "acceleration"]


class View(Value):
    """How the fit is drawn. With no curve chosen, it is the one whose peak the model reports."""

    curve: Curve = ""
    log: bool = False


_BY_DISEASE = [name for name in DiseaseWork.model_fields if name != "name"]
_WITH_NAMES = (
    "edits",
    "events",
    "comparison",
    "hospital",
    "groups",
    "report",
    "late",
    "boundaries",
    "other_diseases",
    "other_thresholds",
)


@dataclass(frozen=True)
class Project:
    """`data` is as it was read; `dataset` has the user's changes. `values` are those moved by hand since
    the last fit, which `estimate` holds.

    The fields that `DiseaseWork` also has are those of the disease in view. `other_diseases` keeps the rest,
    and `other_thresholds` does the same for the thresholds of each measure.
    """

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
    other_diseases: tuple[DiseaseWork, ...] = ()
    other_thresholds: tuple[Thresholds, ...] = ()

    def but(self, **changes: Any) -> "Project":
        return replace(self, **changes)

    def without(self, *names: str) -> "Project":
        """With some fields as they are in an empty project."""
        return replace(self, **{name: getattr(_EMPTY, name) for name in names})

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

    @property
    def related(self) -> Mapping[str, Series]:
        """The series of the disease and the place in view, by indicator."""
        return self.dataset.related(self.series)

    @property
    def followed(self) -> list[Series]:
        """The series in view, and all others of its place and disease."""
        series = self.series
        others = (one for one in self.dataset.measures(self.region).values() if one.disease == series.disease)
        return list(dict.fromkeys((*others, series)))

    def showing(self, region: str, measure: str | None = None) -> "Project":
        """Another region or measure. Values that were set for the former one do not carry over."""
        before, dataset = self.series, self.dataset
        if measure is None:
            series = dataset.find(region, self.measure) or dataset.of_disease(region, before.disease)
        else:
            series = dataset.get(region, measure)
        if (region, series.measure) == (self.region, self.measure):
            return self
        kept = self.settings.but(parameters=())
        if (region, series.disease) != (self.region, before.disease):  # its waves have dates of their own
            kept = kept.but(start=None)
        moved = self.but(region=region, measure=series.measure, settings=kept, values=(), estimate=None)
        return moved.turned_from(before)

    def turned_from(self, former: Series) -> "Project":
        """With the work on the series that is now in view, given that the fields still hold that on `former`."""
        turned = self._on_own_disease(former.disease)
        if self.measure == former.measure:
            return turned
        shelf = {one.measure: one for one in self.other_thresholds}
        usual = turned.alerts
        if usual.method == "fixed":
            usual = AlertSettings(daily=usual.daily)
        own = shelf.pop(self.measure, None) or Thresholds(measure=self.measure, alerts=usual)
        if self.alerts.method == "fixed" or self.forecast.threshold is not None:
            shelf[former.measure] = Thresholds(
                measure=former.measure, alerts=self.alerts, forecast=self.forecast.threshold
            )
        return turned.but(
            alerts=own.alerts.but(left_out=turned.alerts.left_out),
            forecast=self.forecast.but(threshold=own.forecast),
            other_thresholds=tuple(shelf.values()),
        )

    def _on_own_disease(self, former: str) -> "Project":
        if (name := self.series.disease) == former:
            return self
        shelf = {work.name: work for work in self.other_diseases}
        work = shelf.pop(name, None) or DiseaseWork(
            name=name, disease=disease_of(self.dataset, self.region, self.measure)
        )
        shelf[former] = DiseaseWork(name=former, **{key: getattr(self, key) for key in _BY_DISEASE})
        return self.but(
            other_diseases=tuple(shelf.values()), **{key: getattr(work, key) for key in _BY_DISEASE}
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
        # Parameters that follow from this one are read off anew, and the rest is fitted again.
        if following := shown.model.following.get(name):
            own = tuple(one for one in settings.parameters if one.name not in following)
            return self.but(settings=settings.but(parameters=own), values=())
        values = tuple((shown.estimate.values | {name: value}).items()) if shown.model.searched else ()
        return self.but(settings=settings, values=values)

    def renewed(self, data: Dataset, choices: ImportChoices) -> "Project":
        """The same work on a newer edition of the data. It follows the same disease, whatever its label now."""
        from core.data.reading.counterparts import is_other_disease, under_former_name

        data = under_former_name(self.data, data)
        read_anew = is_same_files(self.data, data)
        if not read_anew and is_other_disease(self.data, data):
            raise UserError(
                tr(
                    "The new file has {new}, and nothing on {old}. The project is unchanged. Export the file again, or "
                    "open it as a new project.",
                    new=words.listed(data.diseases[:3]),
                    old=words.listed(self.data.diseases[:3]),
                )
            )
        before = self._relabelled(data)
        data = with_populations(before.data, data)
        # An answer to a question on the new file is no sign that the old data was misread. A changed choice is.
        added = not read_anew and choices == choices.but(**self.choices.model_dump(exclude_defaults=True))
        if choices == self.choices or added:
            data = with_history(before.data, data) if is_shorter(before.data, data) else data
            data = with_editions(before.data, data)
        after, followed = before.but(data=data, choices=choices, values=()), before.series.disease
        if last_day(data) > last_day(before.data):
            after = after._moved_on(before.series.last)
        if not after.dataset.has_region(after.region):
            raise UserError(
                tr(
                    "The new data has no region '{region}'. Open it as a new project instead.",
                    region=self.region,
                )
            )
        if (series := after.dataset.find(after.region, after.measure)) and series.disease == followed:
            return after
        series, settings = after.dataset.of_disease(after.region, followed), after.settings.but(parameters=())
        return after.but(measure=series.measure, estimate=None, settings=settings).turned_from(before.series)

    def _moved_on(self, end: date) -> "Project":
        """For a new period: without the last bulletin's commentary, or a date that only marked the old `end`."""
        window, as_of = (
            day if day and day < end else None for day in (self.settings.end, self.forecast.as_of)
        )
        return self.but(
            settings=self.settings.but(end=window),
            forecast=self.forecast.but(as_of=as_of),
            report=self.report.but(commentary=""),
        )

    def _relabelled(self, newer: Dataset) -> "Project":
        """With its data, and all that refers to it, under the names that a newer edition has."""
        from core.data.reading.counterparts import Counterparts

        names = Counterparts(self.data, newer)
        settings = {name: renamed(getattr(self, name), names.region, names.measure) for name in _WITH_NAMES}
        others = tuple(work.but(name=names.disease(work.name)) for work in settings.pop("other_diseases"))
        return self.but(
            data=names.restated(),
            region=names.region(self.region),
            measure=names.measure(self.measure),
            populations=tuple((names.region(region), size) for region, size in self.populations),
            other_diseases=others,
            **settings,
        )

    def without_group(self, name: str) -> "Project":
        """A group goes with all that was typed for it. If it is in view, its first region takes its place."""
        group = next(one for one in self.groups if one.name == name)
        left = (
            self.showing(group.regions[0]) if self.region == name and name not in self.data.regions else self
        )
        left = left.but(groups=tuple(one for one in self.groups if one != group))
        if name in self.data.regions:  # the group was never summed, and the name is a real region's
            return left
        return left.but(
            edits=tuple(edit for edit in self.edits if edit.region != name),
            populations=tuple(pair for pair in self.populations if pair[0] != name),
            events=tuple(event for event in self.events if event.region != name),
            hospital=self.hospital.but(
                capacities=tuple(one for one in self.hospital.capacities if one.region != name)
            ),
            comparison=self.comparison.but(regions=tuple(r for r in self.comparison.regions if r != name)),
            report=self.report.but(regions=tuple(r for r in self.report.regions if r != name)),
        )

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


def on_the_whole(data: Dataset, **fields: Any) -> Project:
    """A project as the window opens it: on the whole of the data, where that has one."""
    return start_project(data, data.whole, **fields)


_EMPTY = Project()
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
    """With the typed populations. They carry into the places above, unless those have figures of their own."""
    if not typed:
        return dataset
    people: dict[str, Populations] = {region: ((0, size),) for region, size in typed.items()}
    for place in reversed(list(dataset.places.values())):  # parts before their wholes
        if place.region not in people and not people.keys().isdisjoint(place.parts):
            before = summed_population([dataset.places[part].populations for part in place.parts])
            after = summed_population([people.get(p) or dataset.places[p].populations for p in place.parts])
            if after and [size for _, size in place.populations] in (
                [],
                [size for _, size in before][: len(place.populations)],
            ):
                people[place.region] = after
    series = (
        one.with_population(people[one.region]) if one.region in people else one for one in dataset.series
    )
    return replace(dataset, series=tuple(series), whole_population=people.get(ALL_AREAS, ()))


@lru_cache(maxsize=4)
def _by_hand(problem: Problem, values: tuple[tuple[str, float], ...]) -> Fit:
    return by_hand(problem, dict(values))
