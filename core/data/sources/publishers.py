"""Files of known publishers, told by their columns, with their credit and what their columns mean."""

from dataclasses import dataclass

from core.data.choices import ImportChoices
from core.data.formats.grid import Grid
from core.data.names import fold

JHU_CREDIT = "Center for Systems Science and Engineering, Johns Hopkins University"
_MOST_COLUMNS = 400
_CDC = "US Centers for Disease Control and Prevention"
_COVID = "COVID-19"
DPC_CREDIT = "Dipartimento della Protezione Civile, CC BY 4.0"


@dataclass(frozen=True)
class Publisher:
    """`signs` are columns that together occur in no other file. With `only`, other columns are left out."""

    credit: str
    signs: tuple[str, ...]
    columns: tuple[tuple[str, str], ...] = ()
    only: bool = False
    counts: str = ""
    region_name: str = ""
    subject: str = ""  # the disease that all its files of this form are about
    week_system: str = ""
    units: tuple[tuple[str, str], ...] = ()  # of its consultation rates, by region

    def fill(self, choices: ImportChoices, grid: Grid) -> ImportChoices:
        """The user's choices, with the publisher's conventions wherever the user has not chosen."""
        told = {fold(name) for name, _ in choices.columns}
        taken = {fold(role.partition(":")[0]) for _, role in choices.columns} - {"ignore", "split"}
        known = {name: role for name, role in self.columns if role.partition(":")[0] not in taken}
        if choices.date_column:
            known = {name: role for name, role in known.items() if role != "date"}
        if choices.counts:
            known = {
                name: role if role.endswith(":level") else role.partition(":")[0]
                for name, role in known.items()
            }
        roles = [
            (c.name, known.get(_key(c.name), "ignore" if self.only else ""))
            for c in grid.columns[:_MOST_COLUMNS]
        ]
        return choices.but(
            columns=(*(pair for pair in roles if pair[1] and fold(pair[0]) not in told), *choices.columns),
            counts=choices.counts or self.counts,
            week_system=choices.week_system or self.week_system,
            region_name=choices.region_name or self.region_name,
        )


_DPC = (
    ("data", "date"),
    ("denominazione_regione", "region"),
    ("totale_casi", "cases:cumulative"),
    ("deceduti", "deaths:cumulative"),
    ("dimessi_guariti", "recovered:cumulative"),
    ("totale_positivi", "active:level"),
    ("totale_attualmente_positivi", "active:level"),
    ("totale_ospedalizzati", "hospitalized:level"),
    ("terapia_intensiva", "icu:level"),
)
_JHU_US = (("country_region", "region"), ("province_state", "province"), ("admin2", "split"))
_ECDC = (
    ("daterep", "date"),
    ("countriesandterritories", "region"),
    ("cases", "cases:new"),
    ("deaths", "deaths:new"),
    *((f"popdata{year}", "population") for year in (2018, 2019, 2020)),
)
_WHO = (
    ("date_reported", "date"),
    ("country", "region"),
    ("cumulative_cases", "cases:cumulative"),
    ("cumulative_deaths", "deaths:cumulative"),
    ("new_cases", "cases:new"),
    ("new_deaths", "deaths:new"),
)
# Spain's hospital columns count admissions so far, and not beds in use.
_ISCIII = (
    ("hospitalizados", "Hospitalizados:cumulative"),
    ("uci", "UCI:cumulative"),
    ("testac+", "TestAc+:cumulative"),
)
_ERVISS_UNITS = (
    ("", "per 100,000"),
    ("Finland", "per 100,000 consultations"),
    *((country, "per 100 consultations") for country in ("Cyprus", "Luxembourg", "Malta")),
)
_NHSN = (
    ("weekendingdate", "date"),
    ("jurisdiction", "region"),
    ("totalconfflunewadm", "Influenza admissions:new"),
    ("totalconfc19newadm", "COVID-19 admissions:new"),
    ("totalconfrsvnewadm", "RSV admissions:new"),
)
_FLUNET = (
    ("iso_weekstartdate", "date"),
    ("country_area_territory", "region"),
    ("country/area/territory", "region"),
    ("origin_source", "split"),
    ("inf_all", "Influenza detections:new"),
    ("inf_a", "Influenza A detections:new"),
    ("inf_b", "Influenza B detections:new"),
    ("rsv", "RSV detections:new"),
    ("spec_processed_nb", "Specimens tested:new"),
)
PUBLISHERS = (
    Publisher(_CDC + ", NHSN", ("weekendingdate", "jurisdiction", "totalconfflunewadm"), _NHSN, only=True),
    Publisher(
        _CDC + ", FluSight",
        ("date", "location", "location_name", "value", "weekly_rate"),
        (("value", "admissions:new"),),
        subject="influenza",
    ),
    Publisher(
        _CDC + ", NNDSS",
        ("reporting_area", "mmwr_week", "label", "current_week"),
        (
            ("reporting_area", "region"),
            ("current_mmwr_year", ""),
            ("mmwr_week", ""),
            ("label", "measure"),
            ("current_week", "cases:new"),
        ),
        only=True,
    ),
    Publisher(_CDC + ", ILINet", ("region_type", "year", "week", "ilitotal"), week_system="mmwr"),
    Publisher(
        _CDC + ", FluView",
        ("region_type", "year", "week", "total_specimens"),
        subject="influenza",
        week_system="mmwr",
    ),
    Publisher(
        "World Health Organization, FluNet",
        ("iso_weekstartdate", "origin_source", "inf_all"),
        _FLUNET,
        only=True,
    ),
    Publisher(
        "European Centre for Disease Prevention and Control, ERVISS",
        ("survtype", "countryname", "yearweek"),
        units=_ERVISS_UNITS,
    ),
    Publisher("Robert Koch-Institut", ("meldewoche", "region_id", "fallzahl"), (("fallzahl", "cases:new"),)),
    Publisher("UK Health Security Agency", ("theme", "sub_theme", "topic", "metric_value")),
    Publisher("Our World in Data", ("location", "iso_code", "total_cases", "new_cases_smoothed")),
    Publisher("Réseau Sentinelles", ("week", "inc", "inc100", "geo_insee"), week_system="iso"),
    Publisher(
        "InfoDengue",
        ("data_inise", "casos_est", "casos", "nivel", "p_rt1"),
        (
            ("data_inise", "date"),
            ("municipio_nome", "region"),
            ("casos", "cases:new"),
            ("casos_est", "casos_est:new"),
            ("casprov", "casprov:new"),
            ("casconf", "casconf:new"),
            ("pop", "population"),
        ),
        only=True,
    ),
    Publisher(
        JHU_CREDIT, ("province/state", "country/region", "lat", "long"), counts="cumulative", subject=_COVID
    ),
    Publisher(
        JHU_CREDIT,
        ("admin2", "province_state", "country_region", "combined_key"),
        _JHU_US,
        subject=_COVID,
        counts="cumulative",
    ),
    Publisher(
        DPC_CREDIT,
        ("data", "stato", "totale_casi", "dimessi_guariti"),
        _DPC,
        only=True,
        region_name="Italy",
        subject=_COVID,
    ),
    Publisher(
        DPC_CREDIT,
        ("data", "denominazione_provincia", "totale_casi"),
        (*_DPC, ("denominazione_provincia", "province")),
        only=True,
        subject=_COVID,
    ),
    Publisher(
        "European Centre for Disease Prevention and Control",
        ("daterep", "countriesandterritories", "cases"),
        _ECDC,
        only=True,
        subject=_COVID,
    ),
    Publisher(
        "World Health Organization",
        ("date_reported", "who_region", "country", "cumulative_cases"),
        _WHO,
        subject=_COVID,
        only=True,
    ),
    Publisher(
        "Instituto de Salud Carlos III",
        ("ccaa", "fecha", "pcr+", "fallecidos"),
        _ISCIII,
        counts="cumulative",
        subject=_COVID,
    ),
)


def _key(name: str) -> str:
    return fold(name).replace(" ", "_")


def recognise(grid: Grid) -> Publisher | None:
    """The publisher of a table, if it is a known one."""
    names = {_key(column.name) for column in grid.columns[:_MOST_COLUMNS]}
    return next((publisher for publisher in PUBLISHERS if names.issuperset(publisher.signs)), None)
