"""Fits a model to a window of counts."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from core.data.dataset import Dataset
from core.data.disease import Disease
from core.data.series import Floats
from core.errors import UserError
from core.fitting import intervals
from core.fitting.counts import Counts
from core.fitting.estimate import Estimate, ParameterEstimate
from core.fitting.losses import Loss, Squares, published_loss
from core.fitting.problem import Problem, pose
from core.fitting.result import Fit
from core.fitting.search import POLISHED, Found, Watch, during, predictions, refine, search
from core.fitting.settings import FitSettings
from core.fitting.space import Space
from core.models.base import Batch, Caution, batch_of
from core.models.integrate import roughly
from core.progress import Progress, portion, silent
from core.text import words
from core.text.i18n import tr


def fit(
    dataset: Dataset,
    region: str,
    measure: str | None,
    settings: FitSettings,
    disease: Disease | None = None,
    lockdowns: Sequence[date] = (),
    progress: Progress = silent,
) -> Fit:
    """Fit a model to one region, with intervals. The same input gives the same answer."""
    return solve(pose(dataset, region, measure, settings, disease, lockdowns), progress)


def solve(problem: Problem, progress: Progress = silent, replicates: int = intervals.REPLICATES) -> Fit:
    """Fit a posed problem. Partial results are the best values so far. No `replicates`, no intervals."""
    share = 0.4 if problem.model.method == "counts" and replicates else 1.0
    return Optimum(problem, progress, share).fit(portion(progress, share, 1), replicates)


class Optimum:
    """A problem's best values, from which fits with and without intervals follow with no second search."""

    def __init__(self, problem: Problem, progress: Progress = silent, share: float = 1.0) -> None:
        """The search takes up `share` of the progress."""
        self._began = time.perf_counter()
        self.problem, self.loss = problem, loss_for(problem)
        model, space, settings = problem.model, problem.space, problem.settings
        rngs = [np.random.default_rng([settings.seed, run]) for run in range(settings.runs)]
        self.searched = bool(space.free) and model.searched
        if self.searched:
            _need_enough(problem, self.loss)
            self.runs, costs = minimise(problem, self.loss, rngs, _watching(progress, space, share))
            self.best = self.runs[np.argmin(costs)]
        else:
            self.runs = space.guesses(model, rngs[0], 1)
            self.best = self.runs[0]

    def fit(self, progress: Progress = silent, replicates: int = intervals.REPLICATES) -> Fit:
        problem, loss, space = self.problem, self.loss, self.problem.space
        nothing = np.empty((0, len(space.free)))
        uncertainty = intervals.Uncertainty(space, nothing, nothing)
        if self.searched and replicates:
            uncertainty = _uncertainty(problem, loss, self.best, lambda done, _: progress(done), replicates)
        parameters = _estimates(
            problem, self.best, self.runs if problem.settings.runs > 1 else nothing, uncertainty
        )
        estimate = Estimate(
            key=problem.key,
            parameters=parameters,
            cautions=(*problem.model.cautions(frozenset(space.names)), *_cautions(problem, parameters)),
            seconds=time.perf_counter() - self._began,
            sizes=loss.sizes() if isinstance(loss, Counts) else (),
            inflation=uncertainty.inflation,
        )
        return Fit(problem, estimate)


def _uncertainty(
    problem: Problem, loss: Counts | Squares, best: Floats, watch: Watch, count: int
) -> intervals.Uncertainty:
    rng, kind = np.random.default_rng([problem.settings.seed, 0, 1]), problem.model.published_intervals
    if isinstance(loss, Squares) and kind != "resampled":
        return intervals.from_jacobian(loss, problem.space, best, rng, wanted=kind == "jacobian")
    space = Space(replace(q, fixed=False) if q.presets else q for q in problem.parameters)
    point = space.points(problem.space.batch(best[None]))[0]
    if isinstance(loss, Counts):
        return intervals.resampled(loss, space, point, rng, watch, count)
    return intervals.resampled_totals(loss, space, point, rng, watch, count)


def by_hand(problem: Problem, values: Mapping[str, float]) -> Fit:
    """The curve for values that were set, not fitted. Those left out are guessed from the data."""
    space = problem.space
    if not set(space.names) <= values.keys():
        guesses = space.guesses(problem.model, np.random.default_rng(0), 48 if problem.model.searched else 1)
        loss = Squares(problem.model)
        with np.errstate(all="ignore"), roughly(1e-2):
            best = guesses[np.argmin(loss.cost(predictions(loss, space, guesses), np.zeros(1, dtype=int)))]
        values = {**_values(space, best), **values}
    batch = batch_of({name: values[name] for name in space.names} | space.held)
    batch |= problem.model.derive(batch)
    parameters = tuple(ParameterEstimate(name=q.name, value=batch[q.name].item()) for q in problem.parameters)
    return Fit(
        problem,
        Estimate(parameters=parameters, cautions=tuple(problem.model.cautions(frozenset(space.names)))),
    )


def loss_for(problem: Problem) -> Counts | Squares:
    return Counts(problem.model) if problem.model.method == "counts" else published_loss(problem.model)


def minimise(
    problem: Problem, loss: Loss, rngs: list[np.random.Generator], watch: Watch, known: Floats | None = None
) -> Found:
    """The best point of each run, or of each row of the loss."""
    model, space = problem.model, problem.space
    if isinstance(loss, Counts):
        found = search(model, loss, space, rngs, during(watch, 0, 0.7), 1e-4, known)
        rows = np.tile(np.arange(len(loss.target)), len(rngs))
        for tolerance in (1e-4, POLISHED):
            with roughly(tolerance):
                leaders = found.points if len(rngs) == 1 else found.points[[np.argmin(found.costs)]]
                loss.learn_noise(predictions(loss, space, leaders))
                found = refine(
                    loss, space, found.points, rows, during(watch, 0.7, 1), tolerance, 60, damping=1e-5
                )
        return found
    if model.stages():
        points = np.vstack([_in_stages(problem, loss, rng, watch) for rng in rngs])
        return Found(points, loss.cost(predictions(loss, space, points), np.zeros(1, dtype=int)))
    return search(
        model, loss, space, rngs, watch, 1e-13 if model.published_intervals == "jacobian" else 1e-8, known
    )


def _in_stages(problem: Problem, loss: Loss, rng: np.random.Generator, watch: Watch) -> Floats:
    """Fit each phase in turn to the days up to its end, with the earlier phases held."""
    whole = problem.space
    # Phases that have not been reached yet start from the bottom of their range, where they add nothing.
    values = _values(whole, np.zeros(len(whole.free)))
    for names, last_day in problem.model.stages():
        space = Space(problem.parameters, {name: v for name, v in values.items() if name not in names})
        if space.free:

            def report(done: float, best: Floats, space: Space = space) -> None:
                watch(done, whole.points(space.batch(best[None]))[0])

            found = search(problem.model, loss.cut_at(np.array([last_day])), space, [rng], report)
            values = _values(space, found.points[0])
    return whole.points(batch_of(values))


def _values(space: Space, point: Floats) -> dict[str, float]:
    return {name: column.item() for name, column in space.batch(point[None]).items()}


def _watching(progress: Progress, space: Space, share: float) -> Watch:
    if progress is silent:
        return lambda done, best: None
    return lambda done, best: progress(share * done, _values(space, best))


def _need_enough(problem: Problem, loss: Loss) -> None:
    have, free = int(np.count_nonzero(loss.weight[0])), len(problem.space.free)
    if have <= free:
        raise UserError(
            tr(
                "Too few points: {have} usable reports cannot settle the {free} free parameters of the "
                "{model} model. Widen the window, fix some parameters or choose a simpler model.",
                have=have,
                free=free,
                model=problem.model.label,
            )
        )


def _estimates(
    problem: Problem, best: Floats, runs: Floats, uncertainty: intervals.Uncertainty
) -> tuple[ParameterEstimate, ...]:
    space = problem.space

    def complete(points: Floats, within: Space) -> Batch:
        batch = within.batch(points)
        return batch | problem.model.derive(batch)

    values, each_run = complete(best[None], space), complete(runs, space)
    draws, extremes = (
        complete(uncertainty.draws, uncertainty.space),
        complete(uncertainty.extremes, uncertainty.space),
    )
    searched = problem.model.searched
    at_bound = {name for name, u in zip(space.names, best, strict=True) if searched and min(u, 1 - u) < 1e-4}
    estimates = []
    for q in problem.parameters:
        low, high = uncertainty.intervals.get(q.name, (None, None))
        if q.derived and len(uncertainty.draws):
            low, high = np.quantile(draws[q.name], [0.025, 0.975]).tolist()
        varies = q.name not in uncertainty.space.held
        estimates.append(
            ParameterEstimate(
                name=q.name,
                value=values[q.name].item(),
                low=low,
                high=high,
                determined=q.name not in uncertainty.undetermined,
                at_bound=q.name in at_bound,
                **{
                    key: tuple(batch[q.name][:, 0].tolist()) if varies else ()
                    for key, batch in (("draws", draws), ("extremes", extremes), ("runs", each_run))
                },
            )
        )
    return tuple(estimates)


def _cautions(problem: Problem, estimates: Sequence[ParameterEstimate]) -> list[Caution]:
    def named(chosen: list[ParameterEstimate]) -> str:
        parameters = [problem.parameter(one.name) for one in chosen]
        return words.listed([words.bracketed(words.quoted(q.label), q.symbol) for q in parameters])

    cautions = []
    size = problem.model.size  # at the top of its range, it only says "very large"
    loose = [e for e in estimates if not e.determined or (e.at_bound and e.name == size == "susceptible")]
    if loose:
        message = tr(
            "The data does not determine {loose}: very different values fit about as well.",
            loose=named(loose),
        )
        cautions.append(Caution(code="undetermined", message=message))
    if bound := [one for one in estimates if one.at_bound and one not in loose]:
        message = tr("The fit stopped at the end of the range allowed for {bound}.", bound=named(bound))
        cautions.append(Caution(code="at-bound", message=message))
    if missing := len(problem.seen.unreported.get(problem.seen.measure, ())):
        message = tr(
            "The window has {span} with no report. The fit leaves that time out, and the model's total "
            "includes an estimate for it.",
            span=problem.seen.period.span(missing),
        )
        cautions.append(Caution(code="unreported", message=message))
    whole = problem.seen.related.get(problem.seen.measure)
    if whole and not problem.settings.end and problem.seen.end < whole.last:
        message = tr(
            "The fit ends with {when}, since some places have not reported after that.",
            when=problem.seen.period.name(problem.seen.end),
        )
        cautions.append(Caution(code="silent-places", message=message))
    if problem.model.method != problem.settings.method:
        message = tr(
            "Set up like this, the {model} model has only its published method, so that was used.",
            model=problem.model.label,
        )
        cautions.append(Caution(code="published-only", message=message))
    return cautions
