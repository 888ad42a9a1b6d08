"""The names of diseases and other conditions, in the reader's languages.

A common disease's name tells the reader what a column or a row is. The longer list of conditions only tells which
words of a label are a disease's name.
"""

import re
from functools import lru_cache

from core.data.names import fold

# Each pattern matches whole words of folded text. One pattern is one disease.
_NAMES = (
    r"ili|influenza like( illness)?|flu like( illness)?|syndromes? grippa\w+",
    r"influenza|flu|grippe|gripe",
    r"covid( ?19)?|c19|sars ?cov ?2|coronavirus",
    r"rsv|vrs|vsr|respiratory syncytial( virus)?",
    r"sari|srag|irag",
    r"ari",
    r"malaria|paludisme|paludismo",
    r"dengue\w*",
    r"cholera|colera",
    r"measles|sarampion|sarampo|rougeole|masern|morbillo",
    r"rubella|rubeola|rubeole|roteln|rosolia",
    r"mumps|parotiditis|oreillons|caxumba",
    r"pertussis|whooping cough|coqueluche|tos ferina|keuchhusten|pertosse",
    r"chickenpox|varicell?a|varicelle|windpocken",
    r"mpox|monkeypox",
    r"meningit\w+|meningo[ck]o\w+",
    r"typhoid|typhoide|tifoidea?|typhus",
    r"diarrh\w+|diarrei?as?|awd|gastroenterit\w+",
    r"dysenter\w+|disenteria|shigell\w+",
    r"hepatit\w+( [a-e])?",
    r"tubercul\w+|tuberkulose",
    r"yellow fever|fievre jaune|fiebre amarilla|febre amarela|gelbfieber",
    r"diphther\w+|diphterie|difteri\w+",
    r"polio\w*|afp",
    r"pneumoni[ae]|neumonia",
    r"rabies|rabia|raiva|tollwut",
    r"hfmd|hand foot( and)? mouth",
    r"hiv|vih",
    r"tetan[ou]s?",
    r"syphilis|sifilis",
    *("zika\\w*", "chikungunya", "oropouche", "ebola\\w*", "lassa", "plague", "anthrax", "scarlet fever"),
    *(
        rf"{stem}\w*"
        for stem in ("norovir", "rotavir", "adenovir", "rhinovir", "parainfluenza", "metapneumo")
    ),
    *(
        rf"{stem}\w*"
        for stem in ("salmonell", "campylobact", "legionell", "leptospir", "leishman", "listeri")
    ),
)
_ANY = re.compile(r"\b(?:" + "|".join(f"(?P<d{at}>{names})" for at, names in enumerate(_NAMES)) + r")\b")

_RARER = (
    r"lepr(osy|e|a)|hanseniase|pfa|ira|irab|iras|irag|eti|eda|sras|sars|mers( cov)?|evd|mve|vhf|fhv|tb|aids|sida|"
    r"peste|charbon|carbunco|antraz|rage|gale|scabies|sarna|yaws|pian|noma|trachom\w+|tracoma|smallpox|variole|"
    r"viruela|marburg|nipah|hantavirus|chagas|buruli( ulcer)?|guinea worm|ver de guinee|dracuncul\w+|"
    r"kala ?azar|west nile|rift valley|typhoid|paratyphoid|paratifoide|botulism\w*|brucel\w+|bilharz\w+|"
    r"(schisto|esquisto|trypano|tripano|oncho|onco|filari|crypto|giardi|toxopla|echinoco)\w{3,}|gonorr\w+|"
    r"chlamydia|clamidia|malnutrition|desnutri\w+|(acute )?flaccid paralysis|paralysie flasque|"
    r"paralis\w+ flac\w+|jaundice|ictere|ictericia|aefi|mapi|esavi|"
    r"(dog|snake|animal|scorpion) ?(bites?|stings?)|(morsures?|mordedura|piqures?) (de |d |por )?\w+|"
    r"(hae?morrhagic|relapsing|enteric|q) fevers?|fievres? hemorragiques?|(fiebres?|febres?) hemorragicas?|"
    r"respiratory( tract)? (infections?|illness)|infections? respiratoires?|infec\w+ respiratorias?|"
    r"(?!diagnos|prognos)\w{4,}(itis|osis|iasis|iase)"
)
_MODIFIERS = (
    r"acute|aigue?s?|aguda?s?|severe|graves?|simple|uncomplicated|viral|virales?|bacterial|bacterienne|non|"
    r"bloody|sanglantes?|watery|aqueuses?|neonatal\w*|congenital\w*|avian|aviaire|cutaneous|visceral\w*|"
    r"human|humaine?|hae?morrhagic|fever|fievre|fiebre|febre|virus|disease|infection|syndrome"
)
_QUALIFIED = re.compile(rf"(({_MODIFIERS}) )*({'|'.join(_NAMES)}|{_RARER})( ({_MODIFIERS}))*")
_BY_FORM = re.compile(
    r"(\w+ ){1,4}(fever|disease|syndrome|virus|poisoning|ulcer|injur(y|ies)|accidents?)"
    r"|(fievre|fiebre|febre|maladie|enfermedad|doenca|syndrome|sindrome|intoxica\w+|accidents?)( \w+){1,5}"
)
_KINDS_OF_DEATH = re.compile(
    r"(matern|neo ?natal|neonatau|peri ?natal|perinatau|infant|fo?etal|stillb|all causes?|toutes causes)\w*"
)


def _plain(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


@lru_cache(maxsize=4096)
def disease_key(text: str) -> str:
    """A key that all names of the first disease in a text share, or nothing if it names none."""
    found = _ANY.search(_plain(text))
    return str(found.lastgroup) if found else ""


def only_disease(text: str) -> bool:
    """Whether a text is a disease's name and nothing else."""
    return _ANY.fullmatch(re.sub(r" (fever|disease|virus|infection)$", "", _plain(text))) is not None


def is_condition(text: str) -> bool:
    """Whether a text is the name of a disease, syndrome or event under surveillance, common or not."""
    plain = _plain(text)
    return bool(_QUALIFIED.fullmatch(plain) or _BY_FORM.fullmatch(plain)) or only_disease(text)


def is_kind_of_death(text: str) -> bool:
    """Whether a text, such as "Maternal", names deaths that are counted for their own sake and have no cases."""
    return _KINDS_OF_DEATH.fullmatch(_plain(text)) is not None


def condition_in(text: str) -> str:
    """The longest run of a text's words that names a known condition, as it is written there, or nothing."""
    tokens = list(re.finditer(r"[^\W_]+", text))[:60]
    for size in range(min(len(tokens), 5), 0, -1):
        for first, last in zip(tokens, tokens[size - 1 :], strict=False):
            if _QUALIFIED.fullmatch(_plain(run := text[first.start() : last.end()])):
                return run
    return ""
