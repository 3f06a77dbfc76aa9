"""What a heading says about the measure of its figures: their scale, and what one of them is for.

A noun is the thing that is counted: PIECE, a pack such as "case", a unit such as "kg", or the user's own
word in the singular, such as "bottle".
"""

import re
from functools import lru_cache
from typing import NamedTuple

from goalprog.importing.vocabulary import PACK_OF, SPAN_OF, UNIT_OF, folded, is_time, topics_in

PIECE = "piece"
BATCH = "batch"
THOUSAND = 1000.0
HUNDREDTH = 0.01

# The heading of a column that says row by row what a price is for.
SOLD_BY = re.compile(r"(?i)(?:(?:priced?|sold) )?(?:per|by)|(?:sales|selling) unit")

# The ends of "don't" and "week's" are no tonnes and no seconds.
CONTRACTION = re.compile(r"(?<=[a-z])['\u2019][tsdm]\b")
# As in "Hide (£42 per sq m)", where the figures below are still for one product.
_OWN_RATE = re.compile(
    r"(?i)(?:[€$£] ?[1-9][\d.,]*|(?:@|\bat) ?\d[\d.,]* ?\S{0,3}|\d[\d.,]* ?(?:€|p\b)) ?(?:per |/|an? )[^()]*"
)
_WORD = re.compile(r"[^\W\d_]+[23]?|\d+(?:[.,]\d+)*|[/()\[\],;:]")
_PER = re.compile(r"/|\b(?:per|pro|je|par|por|(?:for|in|pour) (?:one|an?|each|un))\b")
_ONE = ("each", "ea", "apiece", "unit", "unitaire", "unitario")
_PIECES = (*_ONE, "item", "part", "product", "stuck", "unite", "unidad", "pieza", "sztuke", "qty", "quantity")
# After "per", these name no thing that is made.
_NO_THINGS = {"station", "labour", "period", "order", "setup", "operation", "time", "filler", "shifts", "per"}
_NO_THINGS |= {"cost", "price", "income", "process", "month", "cavities", "run", "material", "recipe", "tax"}
_HUNDREDTHS = re.compile(
    r"¢|(?<!per )(?<!pour )(?<![a-z])(?:pence|cents?|centimes?|centimos?|centavos?|rappen|groszy?e?"
    r"|ct)(?![a-z])"
    r"|\((?:in )?[pc]\)|(?<![a-z/&] )(?<![a-z/&])p(?: ?/ ?[a-z]{2}| per | each)|[a-z] p(?:/[a-z]{2}"
    r"| per | each|$)"
)
_THOUSANDS_OF_MONEY = re.compile(
    r"(?<![a-z])(?:k ?(?:[€$£]|eur|usd|gbp|chf|pln)|[€$£] ?k|t€|teur|tchf)(?![a-z])"
    r"|[€$£] ?['\u2019]?000(?!\d)"
    r"|(?:thousands? of|tsd\.?|tys\.?|milliers d.|miles de) ?(?:[€$£]|dollars|pounds|eur|zl|pln)"
)
# A bare 1000 may be the number of a model or a plant, so it needs a bracket, an "in" or a plural.
_THOUSANDS = re.compile(
    r"(?<![\d,.])(?<!\d )000['\u2019]?s?(?![\d,.]\d|\d)"
    r"|(?:(?<=[(\[$€£])|\bx ?|(?<=\bin )|(?<=\ben ))1[,. ]?000(?!\d)"
    r"|(?<![\d,.])1[,. ]?000(?:['\u2019]?s\b| (?:pcs|units|pieces|stk|stuck)\b)"
    r"|\bthousands\b|(?<=[(\[])thousand\b|\bthousand (?:pcs|units|pieces)|\b(?:tsd|tausend|tys|milliers)\b"
    r"|\b(?:millar(?:es)?|milheiros?|migliaia|tysiace|tysiacach)\b|[(\[]miles de \w+[)\]]"
    r"|\ben miles\b|\(k\)|\bk ?(?:pcs|units|pieces)\b"
)
_OTHER_SCALES = {
    10.0: re.compile(r"(?:\(|\bin )(?:tens|10'?s)\b|\bx ?10\)"),
    100.0: re.compile(
        r"\b(?:hundreds|centaines|cientos|setki)\b|(?<![\d,.])1?00'?s\b|\(['\u2019]00\)|\bx ?100\)"
        r"|\((?:hundred|100 (?:pcs|units|pieces|stk))\b"
    ),
    1e5: re.compile(r"\blakhs?\b"),
    1e6: re.compile(r"(?<!per )\b(?:millions?|millionen|millones|mio|mln)\b"),
}
_FOR_THOUSANDS = re.compile(r"(?:/|\b(?:per|pro|je|par|por|pour|na|za|les?|cada|of)) ?['\u2019]?$")
_STATEMENT = re.compile(r"\W*(?:(?:note|nb)\W+)?([a-z ,]+?) (?:in|per|for|pro|je|par|en) ")
_KINDS = {
    "price",
    "cost",
    "income",
    "time",
    "demand",
    "order",
    "quantity",
    "usage",
    "recipe",
    "rate",
    "selling",
}
_LINKS = {"all", "and", "are", "is", "the", "given", "quoted", "shown", "figures", "everything", "money"}
_LINKS |= {"alle", "und", "sind", "angaben", "tous", "les", "et", "sont", "minutes", "hours", "prices,"}
_NUMBER = r"(\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?)"
_NOUN = r"([^\W\d_]+)"
# Each has the number, the inner noun and the outer one, in the order of the places beside it.
_SIZES = (
    (
        re.compile(rf"{_NOUN} (?:=|is|holds|makes|contains|of|de|zu|a) {_NUMBER}(?![\d%]) ?{_NOUN}?"),
        (2, 3, 1),
    ),
    (re.compile(rf"{_NUMBER} ?{_NOUN}? ?(?:per|/|to an?|in an?|pro|je|par|por) ?{_NOUN}"), (1, 2, 3)),
    (re.compile(rf"{_NUMBER}[ -]?(kg|g|lb|oz|l|ml|litre|ton|tonne|m)? ?\b{_NOUN}"), (1, 2, 3)),
    (re.compile(rf"{_NOUN} \({_NUMBER} ?{_NOUN}?\)"), (2, 3, 1)),
)
# In "50 lb bag" the weight is that of the bag, and in "50 lb flour" it is an amount.
_CONTAINERS = (
    "bag",
    "sack",
    "drum",
    "keg",
    "barrel",
    "bottle",
    "jar",
    "tub",
    "can",
    "tin",
    "roll",
    "pail",
    "bale",
)
_HOLDS = re.compile(
    r"\b(?:size|qty|quantity|count|of|makes|holds|yields?|content|pack|weight|wt)\b|grosse|inhalt"
)
_CONTENT = re.compile(r"\b(?:weight|wt|poids|peso|waga|masa|length|fill|content|size|area)\b|gewicht|inhalt")


class Size(NamedTuple):
    """That one of the outer noun holds so many of the inner one."""

    outer: str
    inner: str
    amount: float = 0.0


def without_own_rate(text: str) -> str:
    """Return a heading without a rate that it quotes, such as "£42 per sq m"."""
    return _OWN_RATE.sub("", text)


def _plain(text: str) -> str:
    """Return a text folded. Among small letters, a capital M is the printers' thousand and no metre."""
    text = CONTRACTION.sub("", without_own_rate(text))
    if not text.isupper():
        text = re.sub(r"(?:(?<=/)|(?<=per )|(?<=\()|^)M(?![\w/²³])", "mille", text)
        # A capital P names a product, and only a small one is pence.
        text = re.sub(r"\b[PC]\b", "x", text)
    return re.sub(r"\b(?:best|worst|base) case", "", folded(text).replace("_", " "))


def noun_of(word: str) -> str:
    """Return the noun that a folded word stands for, or nothing if it is no thing that could be counted."""
    if UNIT_OF.get(word) == "pcs" or word.removesuffix("s") in _PIECES:
        return PIECE
    if word in UNIT_OF:
        return UNIT_OF[word] * (not is_time(UNIT_OF[word]))
    for singular in (word, word.removesuffix("s"), word.removesuffix("es")):
        if singular in PACK_OF:
            return PACK_OF[singular]
    if not word.isalpha() or len(word) < 3 or word in SPAN_OF or topics_in(word) & _NO_THINGS:
        return ""
    return re.sub(r"(?:(?<=[sx])es|(?<=[cs]h)es|(?<!s)s)$", "", word)


def is_pack(noun: str) -> bool:
    """Return whether a noun is one of those that hold several pieces, as a case or a batch does."""
    return noun in PACK_OF.values()


def is_unit(noun: str) -> bool:
    """Return whether a noun is a unit of weight, volume, length or area."""
    return noun in UNIT_OF.values()


@lru_cache(maxsize=2**12)
def noun_after_per(text: str) -> str:
    """Return what a figure is for: "case" in "Price per case", and PIECE in "Cost each"."""
    plain = _plain(text)
    for per in _PER.finditer(plain):
        words: list[str] = []
        for word in _WORD.findall(plain[per.end() :])[:4]:
            if not word[0].isalnum() or _PER.fullmatch(word) or (words and word in ("of", "in", "de", "for")):
                break
            words.append(word)
        if any(is_time(UNIT_OF.get(word, "")) or word in SPAN_OF for word in words[:2] if word != "min"):
            continue
        nouns = [noun for word in words if (noun := noun_of(word))]
        if len(nouns) > 1 and words[0][0].isdigit() and is_unit(nouns[0]):
            # As in "per 50 lb bag".
            return nouns[1]
        known = [noun for noun in nouns if is_pack(noun)] or [n for n in nouns if n == PIECE or is_unit(n)]
        if known == ["thousand"] and "mille" in folded(text):
            # The heading's own count has that.
            return PIECE
        if known:
            return known[0]
        # In "Cut/fold" the slash does not mean "per".
        before = "".join(_WORD.findall(plain[: per.start()])[-1:])
        is_ratio = (
            per[0] != "/" or before in UNIT_OF or not before.isalpha() or topics_in(before) & _NO_THINGS
        )
        if nouns and is_ratio:
            return nouns[0]
    words = _WORD.findall(plain)
    return PIECE * any(word in ("each", "ea", "apiece") for word in words)


@lru_cache(maxsize=2**12)
def noun_counted(text: str) -> str:
    """Return what an amount or an output counts: "case" in "Max cases" and in "Filler (cases/h)"."""
    plain = _plain(text)
    before, *after = _PER.split(plain)
    words = _WORD.findall(before)
    # A word at the beginning may name a machine, as in "Case packer" and "Pack (pcs/h)".
    plural = [word for word in words if word.endswith(("s", "en")) or word in UNIT_OF]
    is_last = bool(after) or words[-1:] == [")"]
    last = [word for word in words if word.isalpha()][-1:] * (is_last and len(words) > 1)
    for word in (*(word for word in words if PACK_OF.get(word) == "dozen"), *last, *reversed(plural)):
        noun = noun_of(word)
        is_plain = word not in ("qty", "quantity", "items", "parts", "products", "item", "part", "product")
        if is_plain and (noun == PIECE or is_pack(noun) or is_unit(noun)):
            return noun
    own = last if after else [word for word in words[1:] if word.isalpha()][-1:]
    own = [word for word in own if after or word.endswith("s")]
    if not after and (bounded := re.match(r"(?:max|maximum|most) (\w{3,}s) (?:we|that|to)\b", plain)):
        own = [bounded[1]]
    return "".join(noun_of(word) for word in own if not topics_in(word))


def states_a_measure(sentence: str) -> bool:
    """Return whether a remark is like "Prices and costs are in pence", and speaks of whole columns."""
    found = _STATEMENT.match(folded(sentence))
    return found is not None and all(topics_in(word) & _KINDS or word in _LINKS for word in found[1].split())


@lru_cache(maxsize=2**12)
def money_scale(text: str) -> float:
    """Return what one of a sum is worth if a text says pence, cents or thousands of a currency, or else 1."""
    plain = _plain(text)
    if _HUNDREDTHS.search(plain):
        return HUNDREDTH
    if _THOUSANDS_OF_MONEY.search(plain):
        return THOUSAND
    return 1.0


@lru_cache(maxsize=2**12)
def says_thousands(text: str) -> bool:
    """Return whether a text speaks of thousands, other than after "per"."""
    plain = _plain(text)
    return any(not _FOR_THOUSANDS.search(plain[: found.start()]) for found in _THOUSANDS.finditer(plain))


@lru_cache(maxsize=2**12)
def scale_of(text: str) -> float:
    """Return what one of an amount stands for if a text says hundreds, thousands or the like, or else 1."""
    if says_thousands(text):
        return THOUSAND
    plain = _plain(text)
    return next((scale for scale, pattern in _OTHER_SCALES.items() if pattern.search(plain)), 1.0)


def sizes_stated(text: str) -> list[Size]:
    """Return the sizes that a text gives outright, as "case of 12", "50 lb bag" and "M = 1,000" do."""
    sizes: dict[str, Size] = {}
    for pattern, (number, inner, outer) in _SIZES:
        for found in pattern.finditer(_plain(text)):
            size = Size(
                noun_of(found[outer]),
                noun_of(found[inner] or "") or PIECE,
                float(found[number].replace(",", "")),
            )
            is_plural = found[outer].endswith("s")
            if pattern is _SIZES[2][0] and not found[inner] and (is_plural or size.outer != "pack"):
                # "40 cases" is an amount, while "6-pack" and "25 kg batches" give a size.
                continue
            is_sure = (
                is_pack(size.outer)
                or "=" in found[0]
                or (pattern is _SIZES[2][0] and size.outer in _CONTAINERS)
            )
            if size.outer and size.outer != size.inner and size.amount and is_sure:
                sizes.setdefault(size.outer, size)
    return list(sizes.values())


@lru_cache(maxsize=2**12)
def size_headed(text: str) -> Size | None:
    """Return whose size a column with this heading would hold, as with "Bottles/case" or "Batch size"."""
    plain = _plain(text)
    before, *after = _PER.split(re.sub(r"\bin (?=pack|case|box|carton)", "per ", plain))
    words = [word for word in _WORD.findall(before) if word.isalpha() or word in UNIT_OF]
    nouns = [noun for word in words if (noun := noun_of(word))]
    if after:
        outer = noun_after_per(f"per {after[0]}")
        own = [
            word for word in words if not _CONTENT.search(word) and word not in ("net", "no", "of", "good")
        ]
        if outer and len(own) <= 1 and (nouns or not own):
            # As in "Weight per cheese (kg)".
            stated = (UNIT_OF.get(word, "") for word in re.findall(r"\((\w+)\)", folded(text)))
            inner = noun_of("".join(own)) or next(filter(is_unit, stated), PIECE)
            return Size(outer, inner) if inner != outer else None
        return None
    packs = [noun for noun in nouns if is_pack(noun)]
    units = [noun for noun in nouns if is_unit(noun)]
    if packs and (_HOLDS.search(plain) or len(words) == len({*packs, *units})):
        return Size(packs[0], next((noun for noun in (*units, *packs) if noun != packs[0]), PIECE))
    if units and _CONTENT.search(plain):
        return Size(PIECE, units[0])
    return None
