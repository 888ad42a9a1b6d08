"""Every text for users passes through here, as one whole sentence with named places for its figures."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

from core.text.languages import ENGLISH, PLACE, Language, load_language

P = ParamSpec("P")
T = TypeVar("T")

_VOWEL = re.compile("[aeiouàâéèêîôœ]|h[oôé]", re.IGNORECASE)
_everywhere = ENGLISH
_here: ContextVar[Language | None] = ContextVar("language", default=None)
MAKERS: dict[str, Callable[..., str]] = {}


def in_force() -> Language:
    return _here.get() or _everywhere


def language() -> str:
    """The code of the language in force."""
    return in_force().code


def set_language(code: str) -> None:
    """For the whole process, except where `speaking` overrides it."""
    global _everywhere
    _everywhere = load_language(code)


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Another language for this thread alone. An empty code holds on to the one in force."""
    token = _here.set(load_language(code) if code else in_force())
    try:
        yield
    finally:
        _here.reset(token)


class Recipe(NamedTuple):
    maker: str
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]


class Said(str):
    """A text that remembers how it was made, so that `shown` can make it again in another language.

    `kind` is "day", "week" or "month" for the name of one, which translations need for its article.
    """

    recipe: Recipe | None = None
    language = ""
    kind = ""

    def __str__(self) -> str:
        return self  # so that str(error) still remembers


def said(text: str, recipe: Recipe | None = None, code: str = "", kind: str = "") -> Said:
    made = Said(text)
    made.recipe, made.language, made.kind = recipe, code, kind
    return made


def retold(maker_id: str) -> Callable[[Callable[P, str]], Callable[P, str]]:
    """Makes a function's text a `Said`, which calls the function again when it is shown in another language.

    Project files store `maker_id`, so it must stay the same if the function is moved or renamed.
    """

    def decorate(maker: Callable[P, str]) -> Callable[P, str]:
        @wraps(maker)
        def remembering(*arguments: P.args, **keywords: P.kwargs) -> str:
            text = maker(*arguments, **keywords)
            return said(text, Recipe(maker_id, arguments, keywords), language(), getattr(text, "kind", ""))

        MAKERS[maker_id] = remembering
        return remembering

    return decorate


def shown(text: str) -> str:
    """A text that was made earlier, in the language in force. Users' own text is left as it is."""
    if not isinstance(text, Said) or text.recipe is None or text.language == language():
        return text
    return MAKERS[text.recipe.maker](*text.recipe.arguments, **text.recipe.keywords)


def cached_by_language(size: int) -> Callable[[Callable[..., T]], Callable[..., T]]:
    """As `lru_cache`, for a result whose texts cannot be told again."""

    def decorate(function: Callable[..., T]) -> Callable[..., T]:
        cached = lru_cache(size)(lambda _, *arguments: function(*arguments))
        return wraps(function)(lambda *arguments: cached(language(), *arguments))

    return decorate


def english(text: str) -> str:
    """The same in English, for a key or a stored value."""
    with speaking("en"):
        return shown(text)


@retold("tr")
def tr(message: str, /, **figures: object) -> str:
    """A text in the language in force. `message` is a literal or a `later` constant, so that it is extracted."""
    if isinstance(message, Said) and not figures:
        return shown(message)
    return _filled(message, in_force().text(message), figures)


@retold("trn")
def trn(one: str, many: str, count: float, /, **figures: object) -> str:
    """The same for a text whose form depends on `count`, which is also its figure `{count}`."""
    figures = {"count": in_force().digits(f"{count:,.0f}")} | figures
    return _filled(f"{one} {many}", in_force().plural(one, many, count), figures)


@retold("trc")
def trc(context: str, message: str, /, **figures: object) -> str:
    """As `tr`, for English words that need another translation here than elsewhere."""
    return _filled(message, in_force().text(message, context), figures)


def later(message: str) -> str:
    """A constant for the catalogue. It stays English, and so can be a key, until `tr` or `shown` is given it."""
    return said(message, Recipe("tr", (str.__str__(message),), {}), "en")


def _filled(message: str, translation: str, figures: dict[str, object]) -> str:
    """A number's format, as in `{share:.0%}`, comes from the message. A translation may ask for a form instead."""
    if not figures:
        return translation
    formats = {name: spec for name, spec in PLACE.findall(message) if spec}

    def figure(place: re.Match[str]) -> str:
        name, form = place.groups()
        value = figures[name]
        if isinstance(value, Exception):
            value = str(value)
        if form and "/" in form:
            value = shown(value) if isinstance(value, str) else ""
        elif not isinstance(value, str):
            text = plain_number(value, formats.get(name, ""))
            return in_force().digits(text) if name in formats or isinstance(value, float) else text
        text = _in_form(shown(value), form) if form else shown(value)
        return text[:1].upper() + text[1:] if place.start() == 0 and message[:1].isupper() else text

    return PLACE.sub(figure, translation)


def plain_number(value: object, spec: str) -> str:
    """`format`, with no room to ask for a million digits: a project file can hold a format."""
    if re.search("[0-9]{3}", spec):
        raise ValueError(f"the format {spec} is too wide")
    return format(value, spec)


def _in_form(text: str, form: str) -> str:
    """`{when:of}` gives du 22 mars, de la semaine 12 or d’avril, from the catalogue's entries for forms."""
    if "/" in form:  # not the text, but a word that agrees with it: {measure:nuevos/nuevas}
        return form.split("/")[in_force().is_feminine(text)]
    if form == "lower":  # but not an abbreviation
        return text[:1].lower() + text[1:] if text[1:2].islower() else text
    kind = getattr(text, "kind", "") or "name"
    if kind in ("month", "name") and form == "of" and _VOWEL.match(text):
        kind = "vowel"
    pattern = in_force().entries.get(("form", f"{form} {{{kind}}}"))
    return pattern.forms[0].replace(f"{{{kind}}}", text) if pattern else text
