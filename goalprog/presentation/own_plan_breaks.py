"""The limits, amounts and promises that an own plan does not keep, in words."""

from goalprog.engine.baseline.breaks import Break
from goalprog.engine.baseline.comparison import Baseline
from goalprog.figures import plain
from goalprog.tables.stated_units import machine_label, name_and_measure
from goalprog.tables.units import Units
from models.errors import NAMES_LISTED, listed

MOST_BREAKS_LISTED = 8
# An amount gets more digits than usual, so that it never reads the same as the limit that it passes.
_DIGITS_BESIDE_A_LIMIT = 6


def shortage_words(broken: Break, units: Units) -> str:
    """Return words such as "30 kg more Oak" or "2 h more on Saw"."""
    lacking = broken.value - broken.limit
    if broken.is_machine:
        return f"{units.duration(lacking)} more on {machine_label(broken.subject)}"
    name, measure = name_and_measure(broken.subject)
    return f"{plain(lacking)} {measure}".rstrip() + f" more {name}"


def break_sentences(baseline: Baseline, units: Units) -> list[str]:
    """Return a sentence for each limit, amount or promise that the plan does not keep."""
    breaks = baseline._worked.breaks
    if len(breaks) <= MOST_BREAKS_LISTED:
        return [_break_sentence(broken, units) for broken in breaks]
    shown, others = breaks[: MOST_BREAKS_LISTED - 1], breaks[MOST_BREAKS_LISTED - 1 :]
    subjects = listed(list(dict.fromkeys(broken.subject for broken in others)), NAMES_LISTED)
    return [
        *(_break_sentence(broken, units) for broken in shown),
        f"It has {len(others):,} more such faults, for {subjects}.",
    ]


def _break_sentence(broken: Break, units: Units) -> str:
    name = broken.subject
    if broken.kind == "due":
        late = f"{units.delay(broken.value)} late{units.in_working_time}"
        return f"Order {name} is {late}: it is due {units.within(broken.limit)}."
    value, limit = (plain(number, _DIGITS_BESIDE_A_LIMIT) for number in (broken.value, broken.limit))
    if broken.is_machine:
        value, limit, name = units.duration(broken.value), units.duration(broken.limit), machine_label(name)
    elif broken.is_limit:
        name, measure = name_and_measure(name)
        value, limit = f"{value} {measure}".rstrip(), f"{limit} {measure}".rstrip()
    made = f"{value} {name}" if broken.value else f"no {name}"
    sentences = {
        "available": f"It needs {value} of {name}, and only {limit} is available.",
        "required": f"It uses {value} of {name}, and {limit} is required.",
        "min": f"It makes {made} for its min of {limit}.",
        "max": f"It makes {made}, which is beyond its max of {limit}.",
        "min lot": f"It makes a lot of {made}, which is below its min lot of {limit}.",
        "step": f"It makes a lot of {made}, which is no multiple of {limit}.",
        "lots": f"It makes {name} in {value} lots, and the plant allows {limit}.",
        "order": f"It makes only {value} of the {limit} for order {name}.",
    }
    if broken.kind == "order" and not broken.value:
        return f"It leaves out the firm order {name}."
    if broken.kind == "max" and not broken.limit:
        return f"It makes {made} that nobody has ordered."
    return sentences[broken.kind]
