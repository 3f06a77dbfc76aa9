"""The sentences above a sweep or a ranking: how far it is, and what it started from."""

from collections.abc import Sequence

from goalprog.figures import percent_at_most
from goalprog.presentation.sentences import better_plan_words
from goalprog.project import Change
from goalprog.tables.units import Units
from goalprog.whatif.changes import name_of
from goalprog.whatif.studies import Study

_LEAST_GAP_TOLD = 1e-4


def status_sentences(study: Study, count: int, is_current: bool, is_catching_up: bool) -> str:
    """Return how many of a study's `count` points are done, and how far they can be trusted."""
    done = len(study.trials)
    words = [f"All {count} points are done." if done == count else f"Stopped after {done} of {count} points."]
    unproven = [trial.answer for trial in study.trials if trial.answer and trial.answer.gap > _LEAST_GAP_TOLD]
    if lateness := max((answer.lateness for answer in unproven), default=0):
        words.append(f"At some, {better_plan_words(study.gap, lateness)}.")
    elif unproven:
        words.append(f"A plan may be up to {percent_at_most(study.gap)} from the best.")
    if not is_current:
        words.append("The plant or its targets have changed since.")
    if is_catching_up:
        words.append("Catching up with better plans…")
    return " ".join(words)


def origin_sentence(study: Study, open_what_if: Sequence[Change], units: Units) -> str:
    """Return what a study started from, or "" if no what-if was open then and none is now."""
    if study.what_if:
        return f"It started from the what-if: {name_of(study.what_if, units)}."
    return "It started from the plant as it is, without the open what-if." if open_what_if else ""
