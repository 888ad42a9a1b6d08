"""The saved project: a ZIP file of JSON and columns of numbers. docs/project-file.md describes it."""

import io
import json
import zipfile
from dataclasses import fields, replace
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, get_type_hints

import numpy as np
from pydantic import Field, create_model

from core.data.calendars import CalendarName
from core.data.dataset import Dataset, Note, Source
from core.data.period import Unit
from core.data.series import Dates, Floats, Populations, Series, Stratum
from core.data.triangle import Triangle
from core.errors import UserError
from core.files import write_bytes
from core.project import Project, migrations
from core.project.wordings import in_english, with_wordings
from core.text.i18n import tr
from core.value import Value
from core.version import __version__

ENDING = ".epipeak"
_FORMAT = "epipeak-project"
_DESCRIPTION, _DAYS, _COUNTS = "project.json", "days.int32", "counts.float64"
_REPORTS, _REPORT = "reports.records", np.dtype([("date", "<i4"), ("reported", "<i4"), ("count", "<f8")])
_MOST_BYTES = {  # unpacked
    _DESCRIPTION: 200_000_000,
    _DAYS: 800_000_000,
    _COUNTS: 1_600_000_000,
    _REPORTS: 1_600_000_000,
}
_DAY_RANGE = np.array(["0001-01-01", "9999-12-31"], "datetime64[D]").astype(int)


class _Series(Value):
    region: str
    measure: str
    length: int = Field(ge=1)
    population: int | float | None = None
    source: str = ""
    level: bool = False
    rate: bool = False
    unit: str = ""
    unreported: tuple[date, ...] = ()
    from_new: bool = False
    stated_period: Unit | None = None
    disease: str = ""
    indicator: str = ""
    stratum: Stratum = ()
    local_calendar: CalendarName = ""

    @classmethod
    def of(cls, series: Series) -> "_Series":
        described = {name: getattr(series, name) for name in cls.model_fields if name != "length"}
        return cls.model_validate(
            described | {"length": len(series), "unreported": series.unreported.tolist()}
        )

    def holding(self, dates: Dates, counts: Floats, people: Populations) -> Series:
        described = self.model_dump(exclude={"length"})
        return Series(dates=dates, counts=counts, yearly_population=people, **described)


class _Triangle(Value):
    region: str
    measure: str
    length: int = Field(ge=0)
    editions: tuple[date, ...] = ()
    from_reloads: bool = False

    @classmethod
    def of(cls, one: Triangle) -> "_Triangle":
        return cls(
            region=one.region,
            measure=one.measure,
            length=len(one.counts),
            editions=one.editions.tolist(),
            from_reloads=one.from_reloads,
        )

    def holding(self, records: np.ndarray) -> Triangle:
        dates, reported = (records[name].astype("datetime64[D]") for name in ("date", "reported"))
        editions = np.array(self.editions, "datetime64[D]")
        counts = records["count"].astype(float)
        return Triangle(self.region, self.measure, dates, reported, counts, editions, self.from_reloads)


class _Place(Value):
    region: str
    code: str = ""
    yearly_population: Populations = ()


class _Data(Value):
    series: tuple[_Series, ...] = Field(min_length=1)
    strata: tuple[_Series, ...] = ()
    places: tuple[_Place, ...] = ()
    sources: tuple[Source, ...] = ()
    notes: tuple[Note, ...] = ()
    triangles: tuple[_Triangle, ...] = ()


@cache
def _work() -> type[Value]:
    """Every field of `Project` but its data, so that a new field is saved with no change here."""
    kinds, blank = get_type_hints(Project), Project()
    saved: dict[str, Any] = {f.name: (kinds[f.name], getattr(blank, f.name)) for f in fields(Project)}
    del saved["data"]
    return create_model(tr("Work"), __base__=Value, **saved)


def is_project(path: Path | str) -> bool:
    return Path(path).suffix.lower() == ENDING


def save_project(project: Project, path: Path) -> None:
    """Write the whole file, or leave the earlier one as it is."""
    series, work = (*project.data.series, *project.data.strata), _work()
    codes, people = project.data.codes, {s.region: s.yearly_population for s in series if s.yearly_population}
    data = _Data(
        series=tuple(map(_Series.of, project.data.series)),
        strata=tuple(map(_Series.of, project.data.strata)),
        places=tuple(
            _Place(region=region, code=codes.get(region, ""), yearly_population=people.get(region, ()))
            for region in {**codes, **people}
        ),
        sources=project.data.sources,
        notes=project.data.notes,
        triangles=tuple(map(_Triangle.of, project.data.triangles)),
    )
    description = {
        "format": _FORMAT,
        "version": migrations.VERSION,
        "written_by": f"Epipeak {__version__}",
        "work": work(**{name: getattr(project, name) for name in work.model_fields}).model_dump(),
        "data": data.model_dump(),
    }
    wordings: dict[str, Any] = {}
    description = in_english(description, wordings) | {"wordings": wordings}
    members = {
        _DESCRIPTION: json.dumps(description, indent=1, default=str, allow_nan=False).encode(),
        _DAYS: np.concatenate([s.dates for s in series]).astype("<i4").tobytes(),
        _COUNTS: np.concatenate([s.counts for s in series]).astype("<f8").tobytes(),
    }
    if project.data.triangles:
        members[_REPORTS] = b"".join(map(_records, project.data.triangles))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():  # with no time stamp, equal projects make equal files
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    write_bytes(path, packed.getvalue())


def _records(triangle: Triangle) -> bytes:
    records = np.empty(len(triangle.counts), _REPORT)
    records["date"], records["reported"] = triangle.dates.astype(int), triangle.reported.astype(int)
    records["count"] = triangle.counts
    return records.tobytes()


def open_project(path: Path) -> Project:
    """Read a project. The file is never changed, whatever is wrong with it."""
    try:
        file = path.open("rb")
    except FileNotFoundError:
        raise UserError(
            tr(
                "There is no {file} in {parent}. Check its name and folder.",
                file=path.name,
                parent=path.absolute().parent,
            )
        ) from None
    except OSError as error:
        raise UserError(
            tr(
                "{file} could not be opened ({strerror}). Close it in other programs, and check that you may "
                "read it.",
                file=path.name,
                strerror=error.strerror,
            )
        ) from None
    try:
        with file, zipfile.ZipFile(file) as archive:
            return _read(archive, path.name)
    except UserError:
        raise
    except Exception as error:  # damage shows as any error of zipfile, zlib, json, pydantic or NumPy
        raise UserError(
            tr(
                "{file} is damaged, or is not an Epipeak project. It was left untouched. Ask for a new copy, "
                "or restore one from a backup.",
                file=path.name,
            )
        ) from error


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    size = archive.getinfo(name).file_size
    if size > _MOST_BYTES[name]:
        raise ValueError(f"{name} is too large")
    with archive.open(name) as member:
        return member.read(size + 1)  # past its end, so that its checksum is checked


def _read(archive: zipfile.ZipFile, name: str) -> Project:
    description = json.loads(_member(archive, _DESCRIPTION))
    version = description["version"]
    if description["format"] != _FORMAT or type(version) is not int or version < 1:
        raise ValueError("another format")
    if version > migrations.VERSION:
        raise UserError(
            tr(
                "{name} was saved by a newer version of Epipeak (file format {version}; this version reads "
                "up to {VERSION}). It was left untouched. Install the newer version to open it.",
                name=name,
                version=version,
                VERSION=migrations.VERSION,
            )
        )
    description = migrations.migrate(description, version)
    if wordings := description.pop("wordings", None):
        description = with_wordings(description, wordings)
    described = _Data.model_validate(description["data"])
    data = _dataset(described, _member(archive, _DAYS), _member(archive, _COUNTS))
    if described.triangles:
        data = replace(data, triangles=_triangles(described, _member(archive, _REPORTS)))
    project = Project(data, **dict(_work().model_validate(description["work"])))
    project = migrations.with_fit_kept(project, version)
    _check(project)
    return project


def _dataset(data: _Data, packed_days: bytes, packed_counts: bytes) -> Dataset:
    days, counts = np.frombuffer(packed_days, "<i4"), np.frombuffer(packed_counts, "<f8")
    ends = np.cumsum([one.length for one in (*data.series, *data.strata)])
    if not len(days) == len(counts) == ends[-1] or days.min() < _DAY_RANGE[0] or days.max() > _DAY_RANGE[1]:
        raise ValueError("the numbers do not match their description")
    columns = zip(
        (*data.series, *data.strata),
        np.split(days.astype("datetime64[D]"), ends[:-1]),
        np.split(counts, ends[:-1]),
        strict=True,
    )
    people = {place.region: place.yearly_population for place in data.places}
    series = tuple(
        one.holding(dates, counts, people.get(one.region, ()) if one.population else ())
        for one, dates, counts in columns
    )
    codes = {place.region: place.code for place in data.places if place.code}
    return Dataset(
        series[: len(data.series)], data.sources, data.notes, (), codes, series[len(data.series) :]
    )


def _triangles(data: _Data, packed: bytes) -> tuple[Triangle, ...]:
    records, ends = np.frombuffer(packed, _REPORT), np.cumsum([one.length for one in data.triangles])
    days = np.append(records["date"], records["reported"])
    if len(records) != ends[-1] or ((days < _DAY_RANGE[0]) | (days > _DAY_RANGE[1])).any():
        raise ValueError("the reports do not match their description")
    return tuple(map(_Triangle.holding, data.triangles, np.split(records, ends[:-1])))


def _check(project: Project) -> None:
    """Refuse parts that do not belong together, which would otherwise fail later, in the window."""
    if project.dataset.find(project.region, project.measure) is None:
        raise ValueError("the chosen series is not in the data")
    try:
        fits = [fit for fit in (project.shown, project.last_fit) if fit]
    except (
        UserError
    ):  # settings that the data cannot support are the user's own, and the window explains them
        return
    for fit in fits:
        if {q.name for q in fit.problem.parameters} - fit.estimate.values.keys():
            raise ValueError("the fit lacks a parameter")
        for batch in (fit.draws, fit.extremes):
            if batch and len({len(column) for column in batch.values()}) > 1:
                raise ValueError("the fit's draws do not line up")
