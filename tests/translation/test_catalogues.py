import pytest
from babel.messages.catalog import Catalog

from core.text.languages import read_catalogue
from translation.checks import bypassed, call_faults, entry_faults
from translation.messages import CATALOGUES, LANGUAGES, Message, extract, po_file, sources


@pytest.mark.parametrize("name", CATALOGUES)
def test_every_entry_is_translated_and_current(name):
    messages = extract(name)
    faults = {code: entry_faults(messages, read_catalogue(po_file(name, code))) for code in LANGUAGES}
    assert faults == {code: [] for code in LANGUAGES}


@pytest.mark.parametrize("name", CATALOGUES)
def test_every_message_can_be_extracted(name):
    assert [(file.name, f) for file in sources(name) for f in call_faults(file.read_text("utf-8"))] == []


def test_the_checks_find_each_fault():
    catalogue = Catalog("fr")
    catalogue.add("Old", "Vieux")
    catalogue.add("Unsure", "Incertain", flags=["fuzzy"])
    catalogue.add("In {place}", "À {lieu}")
    catalogue.add(("a day", "days"), ("un jour", ""))
    wanted = [Message(None, text) for text in ("New", "Unsure", "In {place}", ("a day", "days"))]
    kinds = [fault.partition(":")[0] for fault in entry_faults(wanted, catalogue)]
    assert kinds == ["missing", "fuzzy", "places", "plural forms", "stale"]
    assert len(call_faults('tr(f"In {x}"); tr("a" + b); later(c); tr("In {x}"); tr(NAMES[x])')) == 4
    assert bypassed(["Ŕíšíñĝ íñ Italy", "Ŕíšíñĝ fast"], ["Italy"]) == ["Ŕíšíñĝ fast"]
