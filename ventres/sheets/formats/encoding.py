"""From the bytes of a text file to its text."""

import codecs
import re

from ventres.errors import refusal
from ventres.fixes import UseOption
from ventres.text import quoted

CHOOSE_ENCODING = UseOption("encoding", "NAME", complete=False)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SIGNS = "°º²³µ·×±½¼¾–—‘’“”«»€£§№…ø\xa0"
# What the letters outside ASCII look like in real words, for each usual code page.
_WORDS = {
    "cp1252": re.compile(r"(?<=[A-Za-z])[À-ÿŒœŠšŽž]{1,2}|[À-ÿŒœŠšŽž]{1,2}(?=[A-Za-z])|\b[àéèåô]\b"),
    "cp1251": re.compile(r"(?<![^\W\d_])(?:[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+)(?![^\W\d_])"),
}
_SAMPLE = 200_000


def _is_common_chinese(char: str) -> bool:
    code = char.encode("gb2312", "ignore")
    return len(code) == 2 and (0xB0 <= code[0] <= 0xD7 or code[0] in (0xA1, 0xA3))


def _plausibility(data: bytes, encoding: str) -> float:
    """The share of the characters outside ASCII that look like ordinary writing."""
    try:
        text = data.decode(encoding)[:_SAMPLE]
    except UnicodeError:
        return 0.0
    foreign = re.findall(r"[^\x00-\x7f]", text)
    if encoding in _WORDS:
        rest = re.findall(r"[^\x00-\x7f]", _WORDS[encoding].sub("", text))
        odd = sum(char not in _SIGNS for char in rest)
    else:
        odd = sum(not _is_common_chinese(char) for char in foreign)
    return 1 - odd / max(len(foreign), 1)


def _legacy_encoding(data: bytes) -> str:
    """Guess the encoding of a text that is not UTF-8.

    A sheet has too few words for statistics alone, so the three usual code pages come first.
    """
    scores = {name: _plausibility(data, name) for name in ("cp1252", "cp1251", "gb18030")}
    best = max(scores, key=scores.__getitem__)
    if scores[best] >= 0.8:
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(data).best()
    return guess.encoding if guess else best


def decode(name: str, data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a remark if its encoding had to be guessed."""
    remarks = []
    encoding = next((field for mark, field in _MARKS if data.startswith(mark)), encoding)
    head = data[:4000]
    if encoding is None and head.count(0) > len(head) // 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding is None:
        if len(re.findall(rb"[\x00-\x08\x0e-\x19]", head)) > 2 + len(head) // 100:
            raise refusal(
                "damaged-file",
                f"{name} is not a spreadsheet, or is damaged. Save it again as .xlsx.",
            )
        try:
            return data.decode("utf-8"), []
        except UnicodeError:
            text = data.decode("utf-8", "replace")
            if 0 < 2 * text.count("\ufffd") < len(re.findall("[\xa0-\u024f\u0400-\u04ff]", text)):
                return text, ["a few bytes are not UTF-8 like the rest, and are shown as \ufffd."]
            encoding = _legacy_encoding(data)
            remarks.append(
                f"ventres read the text as {encoding}. If names look wrong, name the encoding."
            )
    try:
        return data.decode(encoding).lstrip("\ufeff"), remarks
    except LookupError:
        raise refusal(
            "unknown-encoding",
            f"{quoted(encoding)} is not an encoding. Try utf-8, cp1252, cp1251 or gb18030.",
            CHOOSE_ENCODING,
        ) from None
    except UnicodeError:
        raise refusal(
            "wrong-encoding",
            f"{name} is damaged, or is not {encoding} text. Name its encoding, or "
            "save it again as .xlsx.",
            CHOOSE_ENCODING,
        ) from None
