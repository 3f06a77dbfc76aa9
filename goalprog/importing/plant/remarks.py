"""The titles, notes and labelled figures that stand beside a sheet's tables."""

import re
from collections.abc import Iterator, Sequence

from goalprog.importing.headings import heading_of, stems_of
from goalprog.importing.measures import PIECE, is_pack, is_unit, noun_counted, noun_of
from goalprog.importing.sources import Source
from goalprog.importing.vocabulary import folded
from goalprog.reading.sheet import text_of

# Remarks stand among a sheet's first and last rows.
_ROWS_SEARCHED = 40
_WHOLE_PIECES = re.compile(
    r"\bwhole (?:pieces|items|units|numbers)\b|\bganzen? st(?:u|ue)ck|\bganzzahlig|\b(?:must be"
    r"|are) integers?\b|^\w*(?:cat|category|type|domain) integers?$|^integers? (?:yes|true)$"
    r"|\b(?:pieces|unites) entieres|\b(?:piezas|unidades) enteras|\bno fraction"
)
_WHOLE = r"\b(?:whole|full|complete) (?:\d+ )?(?:\w+ )??"
_WHOLE_THINGS = re.compile(
    rf"{_WHOLE}(\w{{3,}}) only\b|\b(?:only(?: \w+){{0,2}}|in|by the) {_WHOLE}(\w{{3,}}s)\b"
    r"|\b(?:not|never|don.t|can.t|cannot) (?:split|break) (?:an? )?(\w{3,})|\bno (?:part|partial"
    r"|half|split)[ -](\w{3,}s)\b"
    r"|\bnur (?:ganze|volle) (\w{3,})"
    r"|\b(?:por|par|que des|solo) (\w{3,}s) (?:complet[aoe]?s|enter[ao]s|entiere?s)"
)
_WHOLE_IN_LABEL = re.compile(r"(?i)(?:\(|, | - |\bin )(?:whole (\w{3,}s)|integers?|ganzzahlig)(?: only)?\)?$")
_LIMITING = re.compile(
    r"\b(?:at most|at least|no more than|not? (?:exceed|over|above|under|below|less than|fewer than)|up to"
    r"|max(?:imum)?|min(?:imum)? of|limited to|capped at|must (?:make|supply|deliver|produce)"
    r"|only(?: \w+){0,2}"
    r"|hochstens|mindestens|maximal|au plus|au moins|como maximo|al menos)\W+(?:\w+ )?\d"
)
_SETTLED = re.compile(
    r"\b(?:includ|already|incl\b|enthalt|inkl|compris|inclu|fixed|rent\b|last (?:year|month))"
)


def remarks_in(sources: Sequence[Source]) -> Iterator[str]:
    """Yield the text of each row that has only one or two cells."""
    for source in sources:
        rows = source.sheet.rows
        for cells in (*rows[:_ROWS_SEARCHED], *rows[_ROWS_SEARCHED:][-_ROWS_SEARCHED:]):
            if len(cells) - cells.count("") <= 2:
                yield " ".join(text_of(cell) for cell in cells if cell != "")


def noun_kept_whole(remark: str) -> str:
    """Return the noun in a remark such as "Full cases only", or nothing."""
    plain = folded(remark)
    if _WHOLE_PIECES.search(plain):
        return PIECE
    found = _WHOLE_THINGS.search(plain)
    return noun_of(found[found.lastindex or 0]) if found else ""


def remark_on_whole_pieces(sources: Sequence[Source], materials: Sequence[str]) -> str:
    """Return a remark such as "Whole pieces only", or nothing. One on whole `materials` does not count."""
    for text in remarks_in(sources):
        noun = noun_kept_whole(text)
        if noun == PIECE or (noun and _is_what_is_sold(noun, sources, materials)):
            return text
    labels = (cell for source in sources for cells in source.sheet.rows[:_ROWS_SEARCHED] for cell in cells)
    return next((label for label in labels if isinstance(label, str) and _heads_whole_amounts(label)), "")


def _heads_whole_amounts(label: str) -> bool:
    """Return whether a label is like "Production plan (whole boats)" or "Units to make (integer)"."""
    found = _WHOLE_IN_LABEL.search(label)
    if not found or is_pack(noun_of(found[1] or "")) or is_unit(noun_of(found[1] or "")):
        return False
    return heading_of(label[: found.start()]).has("decision")


def _is_what_is_sold(noun: str, sources: Sequence[Source], materials: Sequence[str]) -> bool:
    """Return whether the products are counted in these. "Whole eggs only" may be about a recipe."""
    rows = (cells for source in sources for cells in source.sheet.rows[:_ROWS_SEARCHED])
    texts = {cell for cells in rows for cell in cells if isinstance(cell, str) and len(cell.split()) < 8}
    headings = [heading_of(text) for text in texts if noun[:3] in folded(text) and not noun_kept_whole(text)]
    for heading in headings:
        if heading.has("price", "income") and (heading.per == noun or noun in folded(heading.text).split()):
            return True
        if heading.has("demand", "max", "min") and noun_counted(heading.text) == noun:
            return True
    is_a_material = any(stems_of(noun) <= stems_of(name) for name in materials)
    prices = (heading for heading in map(heading_of, texts) if heading.has("price", "income"))
    is_sold_otherwise = any(heading.per not in ("", PIECE) for heading in prices)
    return not (is_pack(noun) or is_unit(noun) or is_a_material or is_sold_otherwise)


def states_a_limit(remark: str) -> bool:
    """Return whether a remark has words such as "at most" or "limited to" before a figure."""
    return bool(_LIMITING.search(folded(remark)))


def is_settled(remark: str) -> bool:
    """Return whether a remark says that the figures allow for it, or is about fixed costs or the past."""
    return bool(_SETTLED.search(folded(remark)))
