"""The sentences that help to judge an answer: how sure it is, and how it compares with an own plan."""

from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.targets import Targets
from goalprog.engine.risk.assessment import assess
from goalprog.engine.risk.variability import Variability
from goalprog.presentation.own_plan import own_plan_words
from goalprog.presentation.risk import risk_sentences
from goalprog.tables.units import Units
from models.plant.shop import Shop


def chance_sentences(
    shop: Shop,
    shop_type: str,
    answer: Answer,
    targets: Targets,
    variability: Variability | None,
    units: Units,
) -> list[str]:
    """Return how sure an answer is, the headline first. Nothing is said if the times do not vary."""
    if variability is None:
        return []
    assessment = assess(shop, shop_type, answer, variability.spread)
    return risk_sentences(assessment, answer, targets.deadline, variability, units)


def judgement_sentences(
    shop: Shop,
    shop_type: str,
    answer: Answer,
    targets: Targets,
    variability: Variability | None,
    units: Units,
) -> list[str]:
    """Return the comparison with any own plan that the answer has, and then how sure the answer is."""
    sentences = []
    if answer.baseline is not None:
        words = own_plan_words(answer.baseline, units)
        sentences = [words.outcome, words.verdict, *words.breaks]
    return [*sentences, *chance_sentences(shop, shop_type, answer, targets, variability, units)]
