"""`epipeak overview`."""

from typing import Annotated

import typer

from core.analysis.alerts.regions import RegionAlert
from core.analysis.overview.rows import Row
from core.cli import disease_flags
from core.cli.inputs import Inputs, reads_data
from core.cli.options import Json, Measure
from core.cli.output import print_csv, print_sections
from core.cli.planning import PlanningFlags
from core.data.disease import find_disease
from core.errors import UserError
from core.project import start_project
from core.sections.overview.alerts import latest_alerts
from core.sections.overview.table import findings_text, overview_section, rows_of
from core.sections.spec import Cell

COLUMNS = (
    "region", "date", "last_week", "per_100k", "trend", "change", "r", "r_low", "r_high",
    "forecast", "forecast_low", "forecast_high", "trust", "findings", "problems",
    "period", "last_period", "outlook_trend", "coming", "coming_low", "coming_high",
    "peak_passed", "peak_beyond", "peak_date", "peak", "peak_low", "peak_high", "alert", "alert_threshold",
    "reported", "places", "estimated",
)  # fmt: skip


@reads_data
def overview(
    inputs: Inputs,
    measure: Measure = None,
    group: Annotated[
        list[str] | None, typer.Option(metavar="NAME=A;B;...", help="Add a row that sums regions.")
    ] = None,
    disease: disease_flags.Preset = None,
    as_csv: Annotated[
        bool, typer.Option("--csv", help="Print CSV, with ranges and the reason for each gap.")
    ] = False,
    fits: Annotated[
        bool, typer.Option(help="Whether to add R, the trust verdict and findings, which take longest.")
    ] = True,
    as_json: Json = False,
) -> None:
    """Every region's latest figure, trend, outlook, R, trust verdict and data findings."""
    if as_csv and as_json:
        raise UserError("Give either --csv or --json.")
    if inputs.saved:
        project = inputs.start(None)
    else:
        dataset = inputs.load()
        having = (name for name in dataset.regions if measure and dataset.find(name, measure))
        project = start_project(dataset, next(having, None), measure)
    if disease:
        project = project.but(disease=find_disease(disease))
    if fits:
        project = project.but(disease=disease_flags.or_default(project.disease))
    project = PlanningFlags({"group": group}).grouped(project)
    regions = project.dataset.regions
    if as_csv:
        alerts = latest_alerts(project, regions)
        rows = sorted(rows_of(project, regions, fits=fits), key=lambda row: alerts.rank(row.region))
        print_csv(
            COLUMNS,
            (
                [
                    *_cells(row),
                    *_alert_cells(alerts.judged.get(row.region)),
                    *(row.places or (None, None)),
                    str(row.estimated).lower(),
                ]
                for row in rows
            ),
        )
    else:
        print_sections([overview_section(project, fits=fits, regions=regions)], as_json)


def _cells(row: Row) -> list[Cell]:
    def short(*values: float | None) -> list[Cell]:
        return [None if value is None or value == float("inf") else _rounded(value) for value in values]

    r = (row.r.value, row.r.low, row.r.high) if row.r else (None,) * 3
    ahead, weekly = row.outlook, row.period.unit == "week"
    cells: list[Cell] = [
        row.region,
        row.until,
        *short(row.latest if weekly else None, row.rate),
        row.trend,
        *short(row.change, *r, *((ahead and ahead.fortnight) or (None,) * 3)),
        row.verdict,
        None if "findings" in dict(row.gaps) or not row.done else findings_text(row),
        " ".join(dict.fromkeys(why for _, why in row.gaps)),
        row.period.unit if row.until else None,
        *short(row.latest),
    ]
    if not ahead:
        return cells + [None] * (COLUMNS.index("alert") - len(cells))
    peak = ahead.peak
    when = peak.when[1] if peak.when and peak.passed < 0.5 else peak.so_far_on
    return [*cells, ahead.trend, *short(*ahead.coming, peak.passed, peak.beyond), when, *short(*peak.height)]


def _alert_cells(found: RegionAlert | None) -> list[Cell]:
    return [str(found.alert).lower(), _rounded(found.threshold)] if found else [None, None]


def _rounded(value: float) -> float:
    """To three decimals, or to three digits for a tiny rate."""
    return round(value, 3) if abs(value) >= 0.1 else float(f"{value:.3g}")
