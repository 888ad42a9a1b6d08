"""The public sources that can be downloaded. Those that are still updated come first."""

from dataclasses import dataclass
from datetime import date

from core.text import words
from core.text.i18n import later, tr


@dataclass(frozen=True)
class Remote:
    """Files that are downloaded together. An archive `ends` on a date; others are still updated."""

    key: str
    title: str
    urls: tuple[str, ...]
    ends: date | None = None
    publisher: str = ""  # nothing for an address of the user's own

    @property
    def status(self) -> str:
        return tr("Archive, ends on {day}", day=words.day(self.ends)) if self.ends else tr("Still updated")


_JHU = "https://raw.githubusercontent.com/CSSEGISandData/COVID-19/master/csse_covid_19_data/"
_JHU_SERIES = _JHU + "csse_covid_19_time_series/time_series_covid19_{}.csv"
_JHU_PEOPLE = _JHU + "UID_ISO_FIPS_LookUp_Table.csv"
_DPC = "https://raw.githubusercontent.com/pcm-dpc/COVID-19/master/dati-{0}/dpc-covid19-ita-{0}.csv"
_GITHUB = "https://raw.githubusercontent.com/"
_ERVISS = _GITHUB + "EU-ECDC/Respiratory_viruses_weekly_data/main/data/{}.csv"
_RKI = _GITHUB + "robert-koch-institut/"
_NHSN_FIELDS = "weekendingdate,jurisdiction,totalconfflunewadm,totalconfc19newadm,totalconfrsvnewadm"
REMOTES = (
    Remote(
        "cdc",
        later("Influenza, COVID-19 and RSV admissions by US state, weekly"),
        (f"https://data.cdc.gov/resource/ua7e-t2fy.csv?$limit=500000&$select={_NHSN_FIELDS}",),
        publisher=later("US CDC"),
    ),
    Remote(
        "cdc-flu",
        later("Influenza admissions by US state, weekly, as FluSight uses them"),
        (_GITHUB + "cdcepi/FluSight-forecast-hub/main/target-data/target-hospital-admissions.csv",),
        publisher=later("US CDC"),
    ),
    Remote(
        "erviss",
        later("ILI and ARI consultation rates by European country, weekly"),
        (_ERVISS.format("ILIARIRates"),),
        publisher="ECDC",
    ),
    Remote(
        "erviss-severity",
        later("Influenza, COVID-19 and RSV admissions and deaths in Europe, weekly"),
        (_ERVISS.format("nonSentinelSeverity"),),
        publisher="ECDC",
    ),
    Remote(
        "flunet",
        later("Influenza and RSV detections by country, weekly (FluNet)"),
        ("https://xmart-api-public.who.int/FLUMART/VIW_FNT?$format=csv",),
        publisher=later("WHO"),
    ),
    Remote(
        "rki",
        later("Influenza by German state, weekly"),
        (_RKI + "Influenzafaelle_in_Deutschland/main/IfSG_Influenzafaelle.tsv",),
        publisher="Robert Koch-Institut",
    ),
    Remote(
        "rki-rsv",
        later("RSV by German state, weekly"),
        (_RKI + "Respiratorische_Synzytialvirusfaelle_in_Deutschland/main/IfSG_RSVfaelle.tsv",),
        publisher="Robert Koch-Institut",
    ),
    Remote(
        "mpox",
        later("Mpox by country, from WHO's reports"),
        ("https://catalog.ourworldindata.org/explorers/who/latest/monkeypox/monkeypox.csv",),
        publisher="Our World in Data",
    ),
    Remote(
        "who",
        later("COVID-19 by country, as reported to WHO"),
        ("https://srhdpeuwpubsa.blob.core.windows.net/whdh/COVID/WHO-COVID-19-global-daily-data.csv",),
        None,
        later("WHO"),
    ),
    Remote(
        "jhu",
        later("COVID-19 by country, with populations"),
        (
            *(_JHU_SERIES.format(f"{name}_global") for name in ("confirmed", "deaths", "recovered")),
            _JHU_PEOPLE,
        ),
        date(2023, 3, 9),
        later("Johns Hopkins University"),
    ),
    Remote(
        "jhu-us",
        later("COVID-19 by US state, with populations"),
        tuple(_JHU_SERIES.format(f"{name}_US") for name in ("confirmed", "deaths")),
        date(2023, 3, 9),
        later("Johns Hopkins University"),
    ),
    Remote(
        "dpc",
        later("COVID-19 in Italy and its regions, with beds in use"),
        (_DPC.format("andamento-nazionale"), _DPC.format("regioni")),
        date(2025, 1, 8),
        "Protezione Civile",
    ),
    Remote(
        "ecdc",
        later("COVID-19 by country, daily, with populations"),
        ("https://opendata.ecdc.europa.eu/covid19/casedistribution/csv",),
        date(2020, 12, 14),
        "ECDC",
    ),
)
