"""Guided examples: each sets up one paper's analysis."""

from dataclasses import dataclass
from datetime import date

from core.data.dataset import Dataset
from core.data.disease import Disease
from core.data.events import Event
from core.fitting.settings import FitSettings, ParameterSetting
from core.project import Project, View, start_project
from core.text.i18n import later

_ITALY_LOCKDOWN = Event(
    when=date(2020, 3, 10), label=later("National lockdown"), lockdown=True, region=later("Italy")
)


@dataclass(frozen=True)
class Example:
    """An example that `needs_recoveries` runs on downloaded data. The others run on the Italy sample."""

    title: str
    guide: str
    settings: FitSettings
    needs_recoveries: bool = False
    view: View = View()
    events: tuple[Event, ...] = (_ITALY_LOCKDOWN,)

    def suits(self, data: Dataset) -> bool:
        held = data.measures("Italy") if "Italy" in data.regions else {}
        return "active" in held and held["active"].first <= (self.settings.start or date.max)

    def project(self, data: Dataset) -> Project:
        return start_project(
            data,
            "Italy",
            "cases",
            settings=self.settings,
            view=self.view,
            events=self.events,
            disease=Disease(),
        )


def _fixed(**values: float | date) -> tuple[ParameterSetting, ...]:
    return tuple(ParameterSetting(name=name, fixed=True, value=value) for name, value in values.items())


EXAMPLES = (
    Example(
        later("A confident logistic forecast"),
        later("This is the logistic fit of 3 April 2020. Its range is narrow, yet the hollow points, which "
"it never saw, run far above it. Open “Has it settled?” for the warning sign, then drag the "
"window's right edge."),
        FitSettings(model="logistic", method="published", end=date(2020, 4, 3)),
        view=View(curve="cumulative"),
    ),
    Example(
        later("The tangent forecast"),
        later("A line through two points is extended to a peak 13 or 19 days after the lockdown. Drag the "
"two green points, or the lockdown line, and watch how much the total moves."),
        FitSettings(
            model="tangent",
            method="published",
            end=date(2020, 3, 29),
            parameters=_fixed(
                first_date=date(2020, 3, 20), second_date=date(2020, 3, 29), lockdown_date=date(2020, 3, 11)
            ),
        ),
    ),
    Example(
        later("SEIT and record days"),
        later("SEIT redraws the wave on each day whose rise beats all earlier ones. Open “Details” for one "
"curve per record day, and move the incubation slider."),
        FitSettings(model="seit", method="published", end=date(2020, 3, 21)),
        view=View(curve="cumulative"),
    ),
    Example(
        later("When were people infected?"),
        later("Decaying growth sees infections through the delay to a report. Open “Details” for the "
"hindcast, which peaks about a week before the reports, and the Timeline page for the wave's "
"stages."),
        FitSettings(model="growth-decay", method="published", end=date(2020, 4, 9)),
    ),
    Example(
        later("SIRD on 15 March 2020 (downloaded data)"),
        later("This is Fanelli and Piazza's analysis. Active cases in fact peaked at 108,257 on 19 April. "
"Open “Has it settled?” to see the estimate climb day by day. Revised data gives slightly "
"other figures than the paper's."),
        FitSettings(model="sird", method="published", start=date(2020, 2, 11), end=date(2020, 3, 15)),
        needs_recoveries=True,
    ),
    Example(
        later("What a lockdown changes in SIRD (downloaded data)"),
        later("These are the paper's parameters for Italy, all fixed. Drag the lockdown line, and move "
"“Transmission left” and “Days to take effect”."),
        FitSettings(
            model="sird-lockdown",
            method="published",
            start=date(2020, 2, 11),
            end=date(2020, 3, 15),
            parameters=_fixed(
                infection_rate=7.9e-6, recovery_rate=0.0213, death_rate=0.0163, susceptible=41_300,
                lockdown_date=date(2020, 3, 8), contact_left=0.5, ramp_days=7,
            ),
        ),
        needs_recoveries=True,
        events=(),
    ),
)  # fmt: skip
