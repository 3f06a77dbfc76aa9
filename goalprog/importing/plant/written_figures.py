"""What may be meant by words among figures, such as "15 x2 coats", "10-12" or "2 x 8h shifts, Mon-Thu"."""

import re

from goalprog.importing.vocabulary import folded
from goalprog.importing.week.clock import weekdays_in

DITTO = re.compile(r"(?i)[\"\u201c\u201d\u3003]|''|,,|-\"-|ditto|do\.|dto\.?|idem|same|(?:same )?as above")
_UNKNOWN = re.compile(r"(?i)\?+|t\.?b\.?[acd]\.?|unknown|not known|pending|ask\b.*")
_NUMBER = r"\d+(?:[.,]\d+)*"
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?")
_TIMES = re.compile(r"[x\u00d7*] ?\d|\d ?[x\u00d7*](?![a-z])|\d (?:coats|passes|sides)")
_HOURS_OF_A_SHIFT = re.compile(rf"({_NUMBER})[ -]?(?:h|hrs?|hours?|std)\b")
_SHIFTS = re.compile(r"\b([1-4]) ?(?:[x\u00d7*] ?(?=[\d.,]+[ -]?(?:h|std))|(?:shifts?|schichten)\b)")
_DAYS = re.compile(r"\b([1-7])[ -]?(?:days?|d|tage)\b")
_SHIFTS_IN_WORDS = {"double": 2, "two": 2, "three": 3, "triple": 3}


def is_unknown(text: str) -> bool:
    """Return whether a cell says that its figure is not known yet, as "tbc" does."""
    return bool(_UNKNOWN.fullmatch(text))


def numbers_meant(text: str) -> list[float]:
    """Return the numbers that a text with one or two figures may stand for, the likeliest first."""
    plain = folded(text)
    if hours := hours_of_a_week(text):
        return [hours]
    written = re.findall(_NUMBER, plain)
    numbers = [number for found in written if (number := _number(found)) is not None]
    if len(numbers) != len(written) or len(numbers) > 2:
        return []
    if len(numbers) == 2:
        first, second = numbers
        if _TIMES.search(plain):
            numbers.insert(0, first * second)
        elif re.search(r"/| per | for ", plain) and second:
            numbers.insert(0, first / second)
        elif "+" in plain:
            numbers.insert(0, first + second)
        elif re.search(r"\d ?(?:[-\u2013]|to) ?\d", plain):
            numbers.insert(0, (first + second) / 2)
    elif numbers and "twice" in plain:
        numbers.insert(0, 2 * numbers[0])
    elif numbers and (pack := re.search(r"(?:/ ?|per |an? )(pair|doz)", plain)):
        numbers.insert(0, numbers[0] / {"pair": 2, "doz": 12}[pack[1]])
    return list(dict.fromkeys(numbers))


def hours_of_a_week(text: str) -> float:
    """Return the hours of a pattern that names the length of a shift and its days, or else 0."""
    plain = folded(text)
    lengths = _HOURS_OF_A_SHIFT.findall(plain)
    counted = _DAYS.search(plain)
    if len(lengths) != 1:
        return 0.0
    length = _number(lengths[0]) or 0.0
    days = int(counted[1]) if counted else len(weekdays_in(plain))
    shifts = next((count for word, count in _SHIFTS_IN_WORDS.items() if f"{word} shift" in plain), 1)
    if found := _SHIFTS.search(plain):
        shifts = int(found[1])
    # More than a day has are the hours of the whole week already.
    return shifts * length * days if shifts * length <= 24 else 0.0


def _number(written: str) -> float | None:
    if _THOUSANDS.fullmatch(written):
        written = written.replace(",", "")
    try:
        return float(written.replace(",", "."))
    except ValueError:
        return None
