"""A project with every field filled, on simulated data. Run as a script, it writes the current format's test file.

python -m tests.project.full_project
"""

import base64
import io
from dataclasses import replace
from datetime import date
from pathlib import Path

from PIL import Image

from core.analysis.alerts.settings import AlertSettings
from core.analysis.forecast.settings import ForecastSettings
from core.analysis.hospital.settings import Hospital
from core.analysis.nowcast.settings import Complete, LateSettings
from core.analysis.scenarios.settings import Intervention, Scenario, Scenarios
from core.analysis.settings import Comparison, Shares
from core.data.boundaries import Boundaries, District
from core.data.choices import ImportChoices
from core.data.dataset import Dataset, Note
from core.data.disease import Disease
from core.data.events import Event
from core.data.groups import Group
from core.data.quality.edits import Edit
from core.data.reading.roles import ColumnRead
from core.data.samples import load_sample
from core.fitting.settings import FitSettings
from core.project import View, migrations, start_project
from core.project.file import save_project
from core.project.issued import Issued, Predicted
from core.project.report_settings import ReportSettings
from core.project.set_aside import DiseaseWork, Thresholds
from core.text import words
from core.text.i18n import tr

COLUMNS = (ColumnRead("ill", "cases"), ColumnRead("ward", "ignore", "code"))
SAVED = Path(__file__).parent / "saved"


def full_project():
    sample, logo = load_sample("regions"), io.BytesIO()
    first, second = sample.regions[:2]
    data = Dataset(
        tuple(series for series in sample.series if series.region in (first, second)),
        tuple(
            source.but(location="", about="Test fever", aliases=(("ill", "cases"),), columns=COLUMNS)
            for source in sample.sources
        ),
        (
            Note(code="test", message="Simulated for a test: Ελλάδα, 湖北.", flag="--counts new"),
            Note(code="worded", message=tr("{footer} · Simulated data", footer=words.day(date(2025, 3, 2)))),
        ),
    )
    series = [replace(one, source="simulated", disease="Test fever") for one in data.series]
    people = ((2024, 900_000.0), (2025, 950_000.0))
    series = [one.with_population(people) if one.region == second else one for one in series]
    strata = tuple(replace(series[0], counts=series[0].counts / 2, stratum=(("sex", sex),)) for sex in "FM")
    data = replace(data, series=tuple(series), strata=strata, codes={first: "R01"})
    Image.new("RGB", (40, 16), "navy").save(logo, "PNG")
    settings = FitSettings(model="logistic", start=date(2025, 2, 1), end=date(2025, 4, 6), seed=3)
    closing = Intervention(start=date(2025, 4, 8), cut=0.4, ramp_days=5, end=date(2025, 5, 1))
    project = start_project(
        data,
        first,
        "cases",
        choices=ImportChoices(
            date_order="ymd",
            lone_date="keep",
            columns=(("icu", "icu"),),
            calendar="gregorian",
            bad_cells="skip",
            without_rows=(("ward", "9"),),
        ),
        edits=(Edit(kind="exclude", region=first, measure="cases", day=date(2025, 3, 2)),),
        populations=((first, 1_500_000.0),),
        events=(Event(when=date(2025, 2, 20), label="Schools close", lockdown=True, region=first),),
        disease=Disease().edited("Test fever", serial_mean=4.0),
        settings=settings.with_parameter("growth_rate", low=0.01, high=0.9),
        view=View(curve="cumulative", log=True),
        shares=Shares(confirmed_high=0.3),
        comparison=Comparison(regions=(second,), align="peak", models=("richards",), view="acceleration"),
        forecast=ForecastSettings(
            as_of=date(2025, 4, 6), weeks=3, months=5, threshold=120.0, second_indicator=False
        ),
        scenarios=Scenarios().putting(Scenario(name="Close bars", measures=(closing,)), None),
        hospital=Hospital().with_capacity(first, "icu", 40),
        groups=(Group(name="Both (simulated)", regions=(first, second)),),
        alerts=AlertSettings(method="fixed", fixed=12.5, per_100k=True, left_out=(2020, 2021), daily=True),
        late=LateSettings(
            as_reported=True, complete=(Complete(region=first, measure="cases", day=date(2025, 4, 6)),)
        ),
        report=ReportSettings(
            title="Simulated briefing",
            organisation="Ministère de la Santé",
            logo=base64.b64encode(logo.getvalue()).decode(),
            commentary="First line.\nSecond line.",
            sections=("forecast", "hospital"),
            paper="Letter",
            language="fr",
            regions=(first, second),
            issued=(
                Issued(
                    region=first,
                    measure="cases",
                    as_of=date(2025, 3, 30),
                    trend="rising",
                    peak_height=900,
                    predicted=(Predicted(end=date(2025, 4, 6), value=700, low=500, high=950),),
                    in_alert=(second,),
                ),
            ),
        ),
        other_diseases=(DiseaseWork(name="Other fever", disease=Disease(name="Other fever")),),
        other_thresholds=(Thresholds(measure="deaths", forecast=7.0),),
        boundaries=Boundaries(
            source="simulated.geojson",
            districts=(District(name="Square", labels=("x1",), rings=((0, 0, 9, 0, 9, 9, 0, 9),)),),
            by_hand=((0, first),),
            colouring="trend",
        ),
    ).fitted()
    return project.moving("growth_rate", 0.2)


if __name__ == "__main__":
    save_project(full_project(), SAVED / f"version-{migrations.VERSION}.epipeak")
