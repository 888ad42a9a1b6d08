"""Plurals, agreement, numbers and dates, and a health office's own catalogues."""

from datetime import date

import pytest

from core.data.disease import EDITED, find_disease
from core.data.period import DAY, MONTH, Period
from core.data.sources.credits import credit_text, downloaded
from core.sections.common import new_label
from core.text import words
from core.text.i18n import speaking, tr
from core.text.languages import language_codes, read_catalogue
from core.text.typed import typed_date, typed_number
from translation.messages import CATALOGUES, LANGUAGES, po_file

WEEK, WHEN = Period("week"), date(2025, 4, 1)
HEADER = 'msgid ""\nmsgstr ""\n"Content-Type: text/plain; charset=utf-8\\n"\n'
OWN_WEEK = '\nmsgid "week {number} of {year}"\nmsgstr "%s"\n'


@pytest.mark.parametrize(
    ("code", "spans"),
    [
        ("en", ["0 weeks", "1 week", "2 weeks", "1,200 weeks"]),
        ("es", ["0 semanas", "1 semana", "2 semanas", "1.200 semanas"]),
        ("fr", ["0 semaine", "1 semaine", "2 semaines", "1\xa0200 semaines"]),
        ("pt", ["0 semanas", "1 semana", "2 semanas", "1.200 semanas"]),
    ],
)
def test_plurals_follow_the_language(code, spans):
    with speaking(code):
        assert [WEEK.span(count) for count in (0, 1, 2, 1200)] == spans


@pytest.mark.parametrize(
    ("code", "number", "share", "day"),
    [
        ("en", "1,234.5", "12.5%", "1 April 2025"),
        ("es", "1.234,5", "12,5\xa0%", "1 de abril de 2025"),
        ("fr", "1\xa0234,5", "12,5\xa0%", "1er avril 2025"),
        ("pt", "1.234,5", "12,5%", "1º de abril de 2025"),
    ],
)
def test_numbers_and_dates_are_shown_and_typed_as_the_language_has_them(code, number, share, day):
    with speaking(code):
        assert (words.formatted(1234.5, ",.1f"), words.percent(0.125, 1), words.day(WHEN)) == (
            number,
            share,
            day,
        )
        assert (typed_number(number), typed_date(day)) == (1234.5, WHEN)


def test_articles_and_adjectives_agree():
    with speaking("fr"):
        assert [tr("leave out the report of {day}", day=p.name(WHEN)) for p in (DAY, WEEK, MONTH)] == [
            f"écarter la notification {of}"
            for of in ("du 1er avril 2025", "de la semaine 14 de 2025", "d’avril 2025")
        ]
        assert new_label(words.measure_name("admissions"), WEEK) == "Nouvelles admissions par semaine"
    with speaking("es"):
        assert [new_label(words.measure_name(name)) for name in ("cases", "deaths", "Muertes IRAG")] == [
            "Nuevos casos por día",
            "Nuevas defunciones por día",
            "Nuevas Muertes IRAG por día",
        ]
        assert [tr("Total of the next {span}", span=p.span(3)) for p in (WEEK, MONTH)] == [
            "Total de las próximas 3 semanas",
            "Total de los próximos 3 meses",
        ]


def test_stored_names_stay_english_and_are_shown_translated():
    with speaking("fr"):
        credit = downloaded("World Health Organization, FluNet", WHEN)
        assert credit == "World Health Organization, FluNet, downloaded on 1 April 2025"
        assert (
            credit_text(credit) == "Organisation mondiale de la Santé, FluNet, téléchargées le 1er avril 2025"
        )
        measles = find_disease("measles")
        names = [measles.edited(name, serial_mean=9).label for name in ("Measles" + EDITED, "Peak")]
        assert names == ["Rougeole (valeurs modifiées)", "Peak"]
        assert [words.region_name(name) for name in ("All areas", "Peak")] == ["Toutes les zones", "Peak"]


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_core_catalogues_agree_where_they_share_a_message(code):
    answers, data = (read_catalogue(po_file(name, code)) for name in CATALOGUES[:2])
    shared = [
        (entry, other) for entry in data if entry.id and (other := answers.get(entry.id, entry.context))
    ]
    assert shared and [entry.id for entry, other in shared if entry.string != other.string] == []


def test_a_users_own_entry_wins_and_a_faulty_one_is_left_out(own_catalogue, caplog):
    own_catalogue("es/ours.po", "\ufeff" + HEADER + OWN_WEEK % "SE {number} de {year}")
    own_catalogue("fr/ours.po", HEADER + OWN_WEEK % "S{numéro} de {year}")
    own_catalogue("pt/ours.po", (HEADER + OWN_WEEK % "Época {number} de {year}").encode("cp1252"))
    own_catalogue("pt/more.po", HEADER + '\nmsgid "Peak\nthis is no entry')
    names = {}
    for code in LANGUAGES:
        with speaking(code):
            names[code] = WEEK.name(WHEN), tr("Peak")
    assert names == {
        "es": ("SE 14 de 2025", "Pico"),
        "fr": ("semaine 14 de 2025", "Pic"),
        "pt": ("semana epidemiológica 14 de 2025", "Pico"),
    }
    assert caplog.text.count("was left out") == 3


def test_a_language_is_added_without_code(own_catalogue):
    own_catalogue("sw/ours.po", HEADER + OWN_WEEK % "wiki {number} ya {year}")
    own_catalogue("es_MX/ours.po", "")
    assert {"sw", "es_MX"} < set(language_codes())
    with speaking("sw"):
        assert (WEEK.name(WHEN), words.day(WHEN), tr("Peak")) == ("wiki 14 ya 2025", "1 Aprili 2025", "Peak")
    with speaking("es_MX"):
        assert (words.formatted(1234.5, ",.1f"), tr("Peak")) == ("1,234.5", "Pico")
