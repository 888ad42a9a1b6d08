"""Bytes in any common encoding, as UTF-8."""

import codecs
import re

from core.data.choices import with_flag
from core.errors import UserError
from core.text.i18n import later, tr

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Latin code pages, likeliest first, with the letters that the languages written in each one use.
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"
_LATIN = {
    "cp1252": _WESTERN,
    "cp1250": "áäăâąćčçďéęěíîłĺľńňóôöőřśšşťţúůüűýźżž",
    "cp1254": "âçğıİîöşûü",
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_OTHERS = [
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp874",
    "cp932",
    "gb18030",
    "cp950",
    "cp949",
    "koi8_r",
]
_NOT_TEXT = later(
    "This is not a table, or it is damaged. Epipeak reads CSV, TSV, xlsx, xls and ods files: save it as "
    "one of those."
)


def to_utf8(raw: bytes, encoding: str = "") -> tuple[bytes, str]:
    """The text as UTF-8 with no mark, and the name of the encoding that it was in."""
    encoding = encoding or _marked(raw)
    valid = _is_utf8(raw)
    encoding = encoding or ("utf-8" if valid else _code_page(raw))
    try:
        if codecs.lookup(encoding).name != "utf-8":
            raw = raw.decode(encoding).encode()
        elif not valid:  # UTF-8 with some lines pasted in from an older file
            text = raw.decode(errors="surrogateescape")
            stray = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
            raw = text.translate(stray).encode()
    except LookupError:
        raise UserError(
            tr("There is no encoding '{encoding}'. Try utf-8, utf-16 or cp1252.", encoding=encoding)
        ) from None
    except UnicodeError:
        raise UserError(
            with_flag(
                tr(
                    "The text is not all in {encoding}. Save it again as UTF-8, or name its encoding.",
                    encoding=encoding,
                ),
                "--encoding",
            )
        ) from None
    while raw.startswith(codecs.BOM_UTF8):
        raw = raw[3:]
    if raw.endswith((b"\x00", b"\x1a")):  # padding, or the end mark of DOS
        raw = raw.rstrip(b"\x00\x1a")
    if b"\x00" in raw or raw.startswith(b"%PDF"):
        raise UserError(tr(_NOT_TEXT))
    return raw, encoding


def _marked(raw: bytes) -> str:
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return name
    head = raw[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    if even or odd > 1:
        raise UserError(tr(_NOT_TEXT))
    return ""


def _is_utf8(raw: bytes) -> bool:
    if raw.isascii():
        return True
    decoder, view, step = codecs.getincrementaldecoder("utf-8")(), memoryview(raw), 1 << 20
    try:
        for start in range(0, len(raw), step):
            decoder.decode(view[start : start + step], final=start + step >= len(raw))
    except UnicodeDecodeError:
        return False
    return True


def _code_page(raw: bytes) -> str:
    """The code page in which the words that are not ASCII look most like words.

    A table is nearly all digits, which misleads a general detector, so only those words are judged.
    """
    step = 1 << 18
    blocks = (raw[start : start + step] for start in range(0, len(raw), step))
    found: dict[bytes, None] = {}
    for tried, block in enumerate(block for block in blocks if not block.isascii()):
        found.update(
            (word, None)
            for word in re.findall(rb"(?:[\x81-\xfe][@-~\x80-\xfe]|[A-Za-z\x80-\xff])+", block)
            if not word.isascii()
        )
        if tried == 3:
            break
    sample = b" ".join(list(found)[:500])
    high = sum(byte > 127 for byte in sample)
    if raw.startswith(codecs.BOM_UTF8) or 3 * len(re.findall(rb"[\xc2-\xc3][\x80-\xbf]", sample)) > high:
        return "utf-8"
    if 5 * len(re.findall(rb"[\x82\x83][\x40-\xf1](?=[\x82\x83])", sample)) > high + 5:  # runs of kana
        return "cp932"
    # Not the Latin alphabet. The second byte of a Chinese character may be that of a Latin letter.
    runs = re.findall(rb"[\x80-\xff]{3,}|(?<![A-Za-z])(?:[\xa1-\xfe][@-~\xa1-\xfe]){2,}(?![a-z])", sample)
    if sum(byte > 127 for run in runs for byte in run) > high / 2:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHERS).best():
            return best.encoding
    return max(_LATIN, key=lambda page: _plausibility(sample, page))


def _plausibility(sample: bytes, page: str) -> int:
    try:
        text = sample.decode(page)
    except UnicodeDecodeError:
        return -len(sample)
    score = 0
    for before, letter, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if not letter.isascii():
            known = letter in _LATIN[page] or letter.lower() in _LATIN[page]
            misplaced = letter.isupper() and (before.islower() or (before.isalpha() and after.islower()))
            sign = letter in "\xa0°ºª’“”–—€©" and not (before.isalpha() and after.isalpha())
            score += 1 if (known and not misplaced) or sign else -1
    return score
