"""From the bytes of a text file to its text."""

import codecs
import re
from contextlib import suppress

from models.errors import InputError

# UTF-32 comes first, since its mark begins like that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "mac-roman": "Old Mac",
    "cp850": "MS-DOS",
}
WESTERN_ACCENTS = ("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäæöøé")
NOT_A_TABLE = "The file is not a table that goalprog reads. Save it as xlsx, xls, ods or CSV."


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and the code page if that had to be guessed."""
    head = content[:2000]
    encoding = encoding or next((name for mark, name in MARKS.items() if head.startswith(mark)), None)
    if not encoding and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding:
        try:
            return content.decode(encoding).removeprefix("\ufeff"), ""
        except LookupError:
            raise InputError(f"{encoding!r} is not an encoding. Examples are utf-8 and cp1250.") from None
        except ValueError:
            raise InputError(
                f"The file is not valid {encoding} text. Save it again as 'CSV UTF-8'."
            ) from None
    with suppress(UnicodeDecodeError):
        return content.decode("utf-8-sig"), ""

    text = content.decode("utf-8-sig", "surrogateescape")
    sample = text[:100_000]
    stray = len(re.findall("[\udc80-\udcff]", sample))
    if content.startswith(codecs.BOM_UTF8) or len(re.findall("[^\x00-\x7f]", sample)) >= 4 * stray > 0:
        # UTF-8 that someone has edited in a Western code page.
        return text.translate(
            {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
        ), "cp1252"
    code_page = _code_page(content)
    return content.decode(code_page, "replace"), code_page


def _code_page(content: bytes) -> str:
    import chardet

    # The numbers and English headings of a table would drown the few telling words.
    lines = (line for line in re.split(rb"[\r\n\t,;]+", content[:1_000_000]) if not line.isascii())
    words = b" ".join(list(dict.fromkeys(lines))[:300])
    if _is_western(words.decode("cp1252", "replace")):
        return "cp1252"
    guess = chardet.detect(words, include_encodings=list(CODE_PAGES))["encoding"]
    return codecs.lookup(guess or "cp1252").name


def _is_western(text: str) -> bool:
    """A few accents fit many code pages, so the commonest one stands if they spell one of its languages."""
    text = re.sub(r"(?i)m[²³]|n[°º]|µ", "", text)
    letters = {letter for letter in text.lower() if letter.isalpha() and not letter.isascii()}
    is_odd = re.search(r"\ufffd|[^\x00-\x7f]{4}|[^\W\d_][¡-¿†‡‰]", text)
    return not is_odd and any(letters <= set(accents) for accents in WESTERN_ACCENTS)
