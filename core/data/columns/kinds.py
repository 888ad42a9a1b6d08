"""Whether numbers are new counts, running totals or the people in a state on each day."""

import numpy as np

from core.data.choices import Question, flag, with_flag
from core.data.columns.counts import KINDS, Counts
from core.data.columns.vocabulary import meaning
from core.data.columns.year_to_date import one_report_a_year
from core.data.indicators import LEVELS, MEASURES
from core.data.reading.context import Context
from core.data.series import Dates, Floats
from core.text import words
from core.text.i18n import later, shown, tr

_READINGS = ((later("new in each period"), "new"), (later("running totals"), "cumulative"))


def evidence(values: Floats) -> tuple[str, bool]:
    """What rows of numbers in date order look like, new or cumulative or neither, and whether clearly so."""
    some = values[:: max(1, len(values) // 300)]
    rows, _ = np.nonzero(np.isfinite(some))
    flat = some[np.isfinite(some)]
    change, level = np.diff(flat)[rows[1:] == rows[:-1]], flat[1:][rows[1:] == rows[:-1]]
    rises, falls = int((change > 0).sum()), int((change < 0).sum())
    if not falls:
        return "cumulative", rises >= 8 and _too_steady(change, level, len(some))
    share, lost = falls / (rises + falls), -change[change < 0].sum() / max(change[change > 0].sum(), 1e-9)
    with np.errstate(invalid="ignore"):
        sunk = float((some < 0.8 * np.fmax.accumulate(some, axis=1)).sum()) / len(flat)
    declines = int(((change[2:] < 0) & (change[1:-1] < 0) & (change[:-2] < 0)).sum())  # three falls in a row
    if share >= 0.25 or (share >= 0.15 and sunk >= 0.15):
        return "new", falls >= 3
    if declines <= rises / 200 and (share <= 0.03 or (share <= 0.12 and (sunk <= 0.05 or lost <= 0.05))):
        return "cumulative", rises >= (20 if share <= 0.05 else 100) and _too_steady(change, level, len(some))
    return "", False


def _too_steady(change: Floats, level: Floats, rows: int) -> bool:
    """Whether new counts of this size would have fallen far more often, by chance alone.

    While an outbreak grows fast they need not fall at all, and then look just like running totals.
    """
    if len(change) >= 60 * rows:
        return True
    own = change[-(len(change) // rows) :]
    if len(own) >= 6 and np.mean(change == 0) < 0.05:
        _, middle, last = (part.mean() for part in np.array_split(own, 3))
        if last > 1.5 * middle > 0:
            return False
    noise = np.sqrt(2 * (level + (0.05 * level) ** 2), where=level > 0, out=np.ones(len(level)))
    chances = 0.5 - 0.5 * np.tanh(0.85 * np.abs(change) / noise)  # close to the normal curve's tail
    return bool(np.sqrt(chances[level > 0].sum()) - np.sqrt((change < 0).sum()) > 2.6)


def settle_kinds(context: Context, tables: list[tuple[Counts, Floats]], days: Dates) -> None:
    """Decide for each of the counts, from the user's choice, then its name, then its numbers and its neighbours'."""
    choice = context.choices.counts
    only_levels = all(one.measure in LEVELS for one, _ in tables)
    named_total = next((values for one, values in tables if one.said.kind == "total"), None)
    if not choice and named_total is not None and one_report_a_year(named_total, days):
        choice = "cumulative"
        context.doubt(
            with_flag(
                tr(
                    "Each place has one report a year, so its numbers were read as totals of the year so far. To see a "
                    "curve, open the tables of several weeks together."
                ),
                "--counts changes it",
            )
        )
    open_ones: dict[tuple[str, str], list[tuple[Counts, Floats]]] = {}
    for one, values in tables:
        stated = one.said.kind if one.said.kind in KINDS else ""
        if one.kind:
            continue
        if one.measure in LEVELS and stated in ("", "level") and not (stated and choice):
            one.kind = choice if choice and only_levels else "level"
            if not choice and values.shape[1] > 45 and evidence(values) == ("cumulative", True):
                context.doubt(
                    with_flag(
                        tr(
                            "'{name}' hardly ever falls. It was read as the number of people on each day: if it "
                            "adds up "
                            "admissions, give it a measure of its own.",
                            name=one.name,
                        ),
                        "--column",
                    )
                )
        elif choice or stated:
            one.kind = choice or stated
            if not choice and stated == "cumulative" and evidence(values) == ("new", True):
                context.doubt(
                    with_flag(
                        tr("'{name}' is named as a running total, but often falls. Check it.", name=one.name),
                        "--counts",
                    )
                )
        else:
            open_ones.setdefault((one.measure, one.said.kind), []).append((one, values))
    context.guesses.kinds_by_numbers |= bool(open_ones)
    seen = {key: evidence(np.vstack([values for _, values in group])) for key, group in open_ones.items()}
    for (measure, leaning), group in open_ones.items():
        kind, clear = seen[measure, leaning]
        if not clear:
            beside = {
                k for (m, lean), (k, sure) in seen.items() if sure and lean == leaning and m in MEASURES
            }
            settled = any(sure for _, sure in seen.values()) or any(
                one.measure not in LEVELS and (one.said.kind in KINDS or ":" in context.told(one.name))
                for one, _ in tables
            )
            matters = any(np.nan_to_num(values).any() for _, values in group)
            climbs = kind == "cumulative" and sum(int((np.diff(v) > 0).sum()) for _, v in group) >= 8
            beside -= {"new"} if climbs else set()
            kind = _unclear(context, group[0][0], kind, beside, matters, settled and len(group) == 1)
            if climbs and kind == "new":
                context.doubt(
                    with_flag(
                        tr(
                            "The numbers in '{name}' hardly ever fall. They were read as new counts, going by "
                            "the name or "
                            "title.",
                            name=group[0][0].name or context.name,
                        ),
                        "--counts changes it",
                    )
                )
        elif leaning == "total" and kind == "new" and measure in MEASURES and not group[0][0].said.disease:
            context.doubt(
                with_flag(
                    tr("'{name}' often falls, so it was read as new counts.", name=group[0][0].name),
                    "--counts changes it",
                )
            )
        elif leaning == "daily" and kind == "cumulative":
            context.doubt(
                with_flag(
                    tr(
                        "'{name}' hardly ever falls, so it was read as running totals.", name=group[0][0].name
                    ),
                    "--counts changes it",
                )
            )
        elif (
            not leaning
            and kind == "new"
            and measure == "cases"
            and seen.get(("deaths", "")) == ("cumulative", True)
        ):
            context.doubt(
                with_flag(
                    tr(
                        "'{name}' was read as new cases, though the deaths are running totals. If it holds the "
                        "people ill "
                        "on each day, set it to active cases.",
                        name=group[0][0].name,
                    ),
                    "--column",
                )
            )
        for one, _ in group:
            one.kind = kind
    kinds = {one.kind for one, _ in tables if one.measure not in LEVELS} or {"level"}
    kinds = kinds - {"rate"} or kinds
    context.guesses.values["counts"] = " and ".join(sorted(kinds))


def _unclear(context: Context, one: Counts, kind: str, beside: set[str], matters: bool, apart: bool) -> str:
    """With `apart`, other columns are settled, so an answer must bear on this one alone."""
    hint = one.said.kind or meaning(f"{context.grid.title} {context.name}").kind
    leaning = {"total": "cumulative", "daily": "new", "level": ""}.get(hint, hint)
    if hint in ("new", "cumulative"):  # said by the title or the file's name
        return hint
    if len(beside) == 1 and (kind != "new" or beside == {"new"}):
        return beside.pop()
    if not matters or (leaning and kind in ("", leaning)) or (one.said.kind == "daily"):
        return leaning or "cumulative"
    name = words.named(one.name) if one.name else tr("the table")
    if one.measure not in MEASURES:
        return "new" if context.guesses.period and not leaning else kind or "level"
    field = "columns" if apart and one.name else "counts"
    answers = [
        (shown(label), k if field == "counts" else (one.name, f"{one.measure}:{k}")) for label, k in _READINGS
    ]
    how = (
        tr("The numbers in {name} hardly ever fall.", name=name)
        if kind
        else tr("The numbers in {name} mostly rise but sometimes fall.", name=name)
    )
    question = Question(words.sentences(how, tr("Are they new counts or running totals?")), field, answers)
    if not kind:
        raise question
    if kind == "new":
        context.doubt(
            with_flag(
                tr("The numbers in {name} were read as new counts, on little evidence.", name=name),
                "--counts changes it",
            )
        )
    else:
        context.guesses.ask(question)
        context.doubt(
            with_flag(
                tr(
                    "The numbers in {name} were read as running totals, on little evidence: new counts also "
                    "keep rising "
                    "early in an outbreak. If they are new counts, say so.",
                    name=name,
                ),
                flag(field, answers[0][1]),
            )
        )
    return kind
