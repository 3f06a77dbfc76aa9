"""Turning the bytes of a text file into text, and guessing the encoding if the file does not state it."""

import codecs
import re
from contextlib import suppress

from models.errors import InputError

# UTF-32 comes first, since its byte order mark begins like that of UTF-16.
BYTE_ORDER_MARKS = {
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
WESTERN_CODE_PAGE = "cp1252"
WESTERN_ACCENTS = {
    "French": "àâæçéèêëîïôœùûüÿ",
    "German": "äöüßé",
    "Spanish": "áéíñóúü",
    "Portuguese": "áàâãçéêíóôõú",
    "Italian": "àèéìòù",
    "Nordic": "åäæöøé",
}
NOT_A_TABLE = "The file is not a table that goalprog reads. Save it as xlsx, xls, ods or CSV."

# How much of a file each guess looks at.
_BYTES_SAMPLED_FOR_UTF16 = 2000
_CHARACTERS_SAMPLED_FOR_UTF8 = 100_000
_BYTES_SAMPLED_FOR_CODE_PAGE = 1_000_000
_CELLS_SAMPLED_FOR_CODE_PAGE = 300

# UTF-16 has a zero byte in every ASCII character, and text in a code page or UTF-8 has none.
_UTF16_SHARE_OF_ZEROS = 0.25
# A file counts as UTF-8 while at most this share of its non-ASCII characters are invalid in it.
_MOST_INVALID_SHARE = 0.25
# The "surrogateescape" error handler turns an invalid byte into the code point this far above it.
_SURROGATE_OFFSET = 0xDC00


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """Return a file's text, and its code page if that had to be guessed, or else "" in its place."""
    encoding = encoding or _utf16_or_utf32(content)
    if encoding:
        return _decode_strictly(content, encoding), ""
    with suppress(UnicodeDecodeError):
        return content.decode("utf-8-sig"), ""

    escaped_text = content.decode("utf-8-sig", "surrogateescape")
    if content.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(escaped_text):
        # This is UTF-8 that someone has edited in a Western code page.
        return _unescape_as_western(escaped_text), WESTERN_CODE_PAGE
    code_page = _guess_code_page(content)
    return content.decode(code_page, "replace"), code_page


def _utf16_or_utf32(content: bytes) -> str | None:
    """Return the encoding that a byte order mark or many zero bytes point to, if any."""
    head = content[:_BYTES_SAMPLED_FOR_UTF16]
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    if head.count(0) <= _UTF16_SHARE_OF_ZEROS * len(head):
        return None
    zeros_come_second = head[1::2].count(0) > head[::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def _decode_strictly(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding).removeprefix("\ufeff")
    except LookupError:
        raise InputError(f"{encoding!r} is not an encoding. Examples are utf-8 and cp1250.") from None
    except ValueError:
        raise InputError(f"The file is not valid {encoding} text. Save it again as 'CSV UTF-8'.") from None


def _is_mostly_utf8(escaped_text: str) -> bool:
    """Return whether the text has invalid bytes, but few beside its valid non-ASCII characters."""
    sample = escaped_text[:_CHARACTERS_SAMPLED_FOR_UTF8]
    invalid = len(re.findall("[\udc80-\udcff]", sample))
    non_ascii = len(re.findall("[^\x00-\x7f]", sample))
    return 0 < invalid <= _MOST_INVALID_SHARE * non_ascii


def _unescape_as_western(escaped_text: str) -> str:
    """Return the text with each byte that was not valid UTF-8 read in the Western code page."""
    characters = {
        _SURROGATE_OFFSET + byte: bytes([byte]).decode(WESTERN_CODE_PAGE, "replace")
        for byte in range(0x80, 0x100)
    }
    return escaped_text.translate(characters)


def _guess_code_page(content: bytes) -> str:
    import chardet

    # The numbers and English headings of a table would drown the few telling words.
    cells = re.split(rb"[\r\n\t,;]+", content[:_BYTES_SAMPLED_FOR_CODE_PAGE])
    telling_cells = list(dict.fromkeys(cell for cell in cells if not cell.isascii()))
    sample = b" ".join(telling_cells[:_CELLS_SAMPLED_FOR_CODE_PAGE])
    # A few accents fit many code pages, so the commonest one stands if they spell one of its languages.
    if _is_western_language(sample.decode(WESTERN_CODE_PAGE, "replace")):
        return WESTERN_CODE_PAGE
    guess = chardet.detect(sample, include_encodings=list(CODE_PAGES))["encoding"]
    return codecs.lookup(guess or WESTERN_CODE_PAGE).name


def _is_western_language(text: str) -> bool:
    """Return whether the text looks like words, and one Western language has all of its accents."""
    # Units and abbreviations such as m², n° and µ belong to no one language.
    text = re.sub(r"(?i)m[²³]|n[°º]|µ", "", text)
    # The wrong code page gives undefined characters, long runs of accents, or symbols inside words.
    is_garbled = re.search(r"\ufffd|[^\x00-\x7f]{4}|[^\W\d_][¡-¿†‡‰]", text)
    if is_garbled:
        return False
    letters = {letter for letter in text.lower() if letter.isalpha() and not letter.isascii()}
    return any(letters <= set(accents) for accents in WESTERN_ACCENTS.values())
