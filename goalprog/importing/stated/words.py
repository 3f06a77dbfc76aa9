"""The few words that formulas cannot stand in for, in the languages of vocabulary.toml."""

import re

from goalprog.importing.headings import Heading
from goalprog.importing.week.words import plain_words


def _pattern(phrases: str) -> re.Pattern[str]:
    choices = "|".join(phrases.split()).replace("_", " ").replace("*", r"\w*")
    return re.compile(rf"\b(?:{choices})s?\b")


_WORDS = {
    "shared out": _pattern("allocat* absorbed absorption apportion* umgelegt* imputa* repart* rozliczon*"),
    "standing cost": _pattern(
        """fixkost* *umlage vollkost* rent salary salaries insurance depreciation admin administrati*
        miete abschreibung* verwaltung* loyer amortissement alquiler amortizacion czynsz amortyzacja"""
    ),
    "fixed": _pattern("fixed fix fixe fixen fijo stale stalych"),
    "charge": _pattern("charge frais gasto burden oh ohd"),
    "contribution": _pattern("contribution contribucion *deckungsbeitrag* db throughput cm pokrycia"),
    "actual": _pattern("actual history istwerte istzahlen realise historique historico"),
    "target": _pattern("target goal break_even breakeven *ziel objectif meta cel"),
    "wanted": _pattern("demand forecast nachfrage* prognose demande prevision demanda popyt"),
    "trial": _pattern(
        "try trial test guess budget proposal draft essai versuch probe vorschlag prueba proba"
    ),
    "fine": _pattern("ok okay yes fine good met fits feasible ja passt oui si tak"),
    "together": _pattern(
        """together altogether in_all in_total total combined overall insgesamt zusammen confondu* en_tout
        ensemble en_conjunto lacznie razem"""
    ),
    "at most": _pattern("no_more_than not_more_than exceed only hold room_for nicht_mehr_als pas_plus"),
}


def speaks_of(text: str, topic: str) -> bool:
    """Return whether a text has a word of one of the topics above."""
    return bool(_WORDS[topic].search(plain_words(text)))


def is_fixed_cost(heading: Heading) -> bool:
    """Return whether a label names a cost that no plan changes, or a product's share of one."""
    text = heading.text
    if heading.has("variable", "setup", "lot", "income"):
        return False
    is_cost = heading.has("cost", "overhead") or speaks_of(text, "charge")
    is_standing = speaks_of(text, "fixed") or speaks_of(text, "shared out")
    return (is_cost and is_standing) or speaks_of(text, "standing cost")


def is_money(heading: Heading) -> bool:
    """Return whether a label speaks of money."""
    return bool(heading.currency) or heading.has("cost", "price", "revenue", "income")
