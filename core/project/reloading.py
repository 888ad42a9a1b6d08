"""What Reload did to a project, in one line for the user."""

from core.data.dataset import Dataset
from core.data.reading.changes import Changes, changes_between
from core.data.reading.counterparts import Counterparts, under_former_name
from core.data.reading.history import first_day, is_same_files
from core.project.project import Project
from core.text import words
from core.text.i18n import tr

_MOSTLY = 0.5  # the share of a project's regions and measures that another edition of its data must have


def changes_of(before: Project, data: Dataset, after: Project) -> Changes:
    """`after` is `before` renewed on `data`."""
    data = under_former_name(before.data, data)
    old = Counterparts(before.data, data).restated()
    return changes_between(old, data, first_day(after.data) < first_day(data))


def reload_sentence(before: Project, after: Project, changes: Changes) -> str:
    """What changed in the data, and in what the project follows or prints."""
    said = [changes.sentence]
    if lost_sight(before, after):
        said.insert(
            0,
            tr(
                "The new data has no {former}, so {noun} are shown instead.",
                former=before.series.noun,
                noun=after.series.noun,
            ),
        )
    if before.report.commentary.strip() and not after.report.commentary:
        said.append(tr("The last bulletin's commentary was cleared."))
    return words.sentences(*said)


def lost_sight(before: Project, after: Project) -> bool:
    """Whether the series that was in view is no longer in the data."""
    return Counterparts(before.data, after.data).measure(before.measure) != after.measure or (
        before.measure == after.measure
        and after.series.disease in {work.name for work in before.other_diseases}
    )


def is_edition_of(data: Dataset, project: Project) -> bool:
    """Whether data that was just opened has the shape of a project's own, and is not just the same files again."""
    old = project.data
    if project.empty or is_same_files(old, data):
        return False
    data = under_former_name(old, data)
    names = Counterparts(old, data)
    regions = [names.region(region) in data.regions for region in old.regions]
    labels = [names.has_measure(label) for label in dict.fromkeys(one.measure for one in old.series)]
    if min(sum(regions) / len(regions), sum(labels) / len(labels)) < _MOSTLY:
        return False
    series = data.get(data.regions[0])
    return len(series) < 3 or series.period == project.series.period
