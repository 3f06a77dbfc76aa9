"""What a number stands for under its format: a duration, a date, a code, or an amount of some unit."""

import datetime as dt
import re
from functools import lru_cache

from goalprog.reading.numerals import numeral, time_unit_of
from goalprog.reading.sheet import Cell, Measure
from goalprog.reading.stated_units import without_per
from goalprog.reading.workbooks.formulas import COMPARISONS

# Quoted text, an escaped letter, a currency, spacing, a bracket that is not elapsed time, or any other sign.
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*]|[_*].|(\[(?![hms]+])[^\]]*])|(general|.)', re.I)
_CONDITION = re.compile(r"\[([<>=]+)(-?\d*\.?\d+)]")


def formatted(number: float, code: str, is_1904: bool = False) -> Cell:
    sections = _sections(code)
    kind, detail = next(
        (meaning for test, bound, meaning in sections if not test or COMPARISONS[test](number, bound)),
        ("number", ""),
    )
    if kind == "code" and number.is_integer():
        return f"{number:0{len(detail)}.0f}"
    if kind == "unit":
        return Measure(number + 0.0, detail)
    try:
        # A clock format also shows durations of a day or more, but beyond a year the cell holds a date.
        if kind == "elapsed" or (kind == "clock" and number < 367):
            return dt.timedelta(milliseconds=round(number * 86_400_000))
        if kind in ("date", "clock"):
            # Excel counts a 29 February 1900.
            start = dt.date(1904, 1, 1) if is_1904 else dt.date(1899, 12, 31 if number < 60 else 30)
            moment = dt.datetime.combine(start, dt.time()) + dt.timedelta(minutes=round(number * 1440))
            return f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    except (OverflowError, ValueError):
        return "#VALUE!"
    return number + 0.0


def formatted_text(text: str, code: str) -> str:
    """A number stored as text is in its format's time unit, though a spreadsheet does not show that."""
    kind, detail = _sections(code)[0][2]
    if kind == "unit" and time_unit_of(unit := without_per(detail)):
        found = numeral(text)
        return f"{text} {unit}" if found and not found.affix else text
    return text


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[tuple[str, float, tuple[str, str]]]:
    """For each part between semicolons: its condition, if any, and what it makes of a number."""
    sections, signs, shown, test, bound = [], "", "", "", 0.0
    for quoted, escaped, currency, bracket, sign in [*_TOKEN.findall(code[:255]), ("", "", "", "", ";")]:
        if sign == ";":
            sections.append((test, bound, _meaning(signs, shown)))
            signs, shown, test = "", "", ""
        elif (condition := _CONDITION.fullmatch(bracket)) and condition[1] in COMPARISONS:
            test, bound = condition[1], float(condition[2])
        else:
            signs += sign.lower().replace("general", "#")
            shown += quoted + escaped + currency + re.sub(r"(?i)general|[0#?@,]", "", sign)
    return sections


def _meaning(signs: str, shown: str) -> tuple[str, str]:
    # Letters after the digits are a unit whose quotes a program left out, as in 0.0 h.
    if re.match(r"[^0#?]*[dmyhs]", signs) and not re.search("[#?]|(?<![.,0])0", signs):
        if "[" in signs:
            return "elapsed", ""
        return "clock" if re.search("[hs]", signs) and not re.search("[dy]", signs) else "date", ""
    if re.fullmatch("00+", signs) and not shown:
        return "code", signs
    unit = re.sub(r"^[\s.+\-()\[\]/]+|[\s.+\-()\[\]/]+$", "", re.sub(r"^\.?[eE][-+]", "", shown))
    if re.match(r"[\s.]*/\s*\w", shown):
        unit = f"/{unit}"
    # A percent sign or a last comma shows another number than the cell holds, and the unit is that one's.
    is_scaled = "%" in signs or re.search(r"[0#?],+(?![0#?,])", signs)
    return ("unit", unit) if unit and not is_scaled else ("number", "")


def iso_moment(text: str) -> Cell:
    """A duration such as PT1H30M or 01:30:00, or else a date."""
    if length := re.fullmatch(
        r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?", text
    ) or re.fullmatch(r"()()T?(\d+):(\d+)(?::([\d.]+))?Z?", text):
        days, hours, minutes, seconds = (float(part or 0) for part in length.groups()[1:])
        duration = dt.timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        return -duration if length[1] else duration
    return text[:10]
