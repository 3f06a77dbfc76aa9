"""Who gets their wish, what each wish costs and which conflict, in words and tables of text."""

from collections import defaultdict
from collections.abc import Sequence

from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.wish_costs import Conflict, WishCost, WishStudy
from goalprog.engine.goals.wishes import Wish
from goalprog.engine.plan import Plan
from goalprog.figures import plain
from goalprog.presentation.text_table import TextTable, rows_from_columns
from goalprog.tables.units import Units
from models.errors import listed

MOST_PEOPLE_NAMED = 6
WISHES_TITLE = "Wishes"
CONFLICTS_TITLE = "Wishes that conflict"


def granted_words(people: Sequence[Participant], plan: Plan) -> str:
    """Return how many of the people's wishes a plan grants, or "" if they have none."""
    granted = [wish.is_granted_by(plan) for person in people for wish in person.wishes]
    if not granted:
        return ""
    if len(granted) == 1:
        return "It grants the one wish." if granted[0] else "It does not grant the one wish."
    if all(granted):
        return "It grants every wish."
    return f"It grants {sum(granted) or 'none'} of the {len(granted)} wishes."


def granted_tally(people: Sequence[Participant], plan: Plan) -> str:
    """Return the same in a few words, such as "2 of 3 wishes", or "" if the people have none."""
    granted = [wish.is_granted_by(plan) for person in people for wish in person.wishes]
    if not granted:
        return ""
    return f"{sum(granted)} of {len(granted)} {'wishes' if len(granted) > 1 else 'wish'}"


def own_wishes_words(person: Participant, plan: Plan, units: Units) -> str:
    """Return a sentence on each of one person's wishes."""
    sentences = []
    for wish in person.wishes:
        if wish.is_granted_by(plan):
            sentences.append(f"Granted: {wish}.")
        else:
            sentences.append(f"Not granted: {wish} ({_instead(wish, plan, units)}).")
    return " ".join(sentences)


def _instead(wish: Wish, plan: Plan, units: Units) -> str:
    """Return what a plan does in place of granting a wish."""
    if wish.is_about_a_product:
        made = plan.quantities[wish.name]
        # More digits keep a near miss from reading like the wished amount.
        amount = plain(made) if plain(made) != plain(wish.amount) else plain(made, 9)
        return f"the plan makes {amount if made else 'none'}"
    late = wish.miss(plan)
    return "it is declined" if late is None else f"it is {units.delay(late)} late"


def wish_tables(
    people: Sequence[Participant], plan: Plan, study: WishStudy | None, units: Units
) -> dict[str, TextTable]:
    """Return the tables on the people's wishes by their titles. Without a study they tell no costs."""
    wishers: dict[Wish, list[str]] = defaultdict(list)
    for person in people:
        for wish in person.wishes:
            wishers[wish].append(person.name)
    if not wishers:
        return {}

    # Those that are not granted are what a room will talk about.
    wishes = sorted(wishers, key=lambda wish: (wish.is_granted_by(plan), wish.name, wish))
    columns = {
        "Wish": [str(wish) for wish in wishes],
        "Wished by": [listed(wishers[wish], MOST_PEOPLE_NAMED) for wish in wishes],
        "Granted": [
            "Yes" if wish.is_granted_by(plan) else f"No, {_instead(wish, plan, units)}" for wish in wishes
        ],
    }
    if study:
        costs = {cost.wish: _cost_words(cost, units) for cost in study.costs}
        columns["What it costs"] = [costs.get(str(wish), "Not worked out") for wish in wishes]
    tables: dict[str, TextTable] = {WISHES_TITLE: (list(columns), rows_from_columns(columns))}
    if study and study.conflicts:
        rows = [[pair.wish, pair.other, _conflict_words(pair, units)] for pair in study.conflicts]
        tables[CONFLICTS_TITLE] = ["Wish", "Conflicts with", "Both together"], rows
    return tables


def study_remark(study: WishStudy, plan: Plan, units: Units) -> str:
    """Return what the costs mean, and whether conflicts may be missing."""
    within = " that takes no longer than this one" if units.has_times else ""
    remark = f"A wish costs what the richest plan{within} must give up to grant it in full."
    if plan.orders:
        remark += " Promises come before any wish."
    if not study.is_complete:
        return f"{remark} The time ran out, so further wishes may conflict."
    if len(study.costs) > 1 and not study.conflicts:
        return f"{remark} No two wishes were found to conflict."
    return remark


def _cost_words(cost: WishCost, units: Units) -> str:
    if cost.time:
        words = _longer_words(cost.time, units)
    elif cost.income is None:
        return _impossible_words(cost.proven)
    else:
        words = units.money(cost.income) if cost.income else "Nothing"
    return words if cost.proven else f"{words} (not proven)"


def _conflict_words(conflict: Conflict, units: Units) -> str:
    if conflict.time is None:
        return _impossible_words(conflict.proven)
    words = _longer_words(conflict.time, units)
    return words if conflict.proven else f"{words} (not proven)"


def _longer_words(time: float, units: Units) -> str:
    return f"{units.delay(time)} more{units.in_working_time}"


def _impossible_words(is_proven: bool) -> str:
    return "No plan can do it" if is_proven else "No plan was found for it"
