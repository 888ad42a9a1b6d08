"""The work on diseases and measures that are not in view, kept until they are again."""

from core.analysis.alerts.settings import AlertSettings
from core.analysis.hospital.settings import Hospital
from core.analysis.scenarios.settings import Scenarios
from core.analysis.settings import Shares
from core.data.disease import Disease
from core.value import Value


class DiseaseWork(Value):
    """The figures, seasons, care and scenarios of a disease that is not in view."""

    name: str  # the data's own word for it
    disease: Disease
    alerts: AlertSettings = AlertSettings()
    shares: Shares = Shares()
    hospital: Hospital = Hospital()
    scenarios: Scenarios = Scenarios()


class Thresholds(Value):
    """Those of a measure that is not in view. A number of cases is no threshold for deaths."""

    measure: str
    alerts: AlertSettings = AlertSettings()
    forecast: float | None = None
