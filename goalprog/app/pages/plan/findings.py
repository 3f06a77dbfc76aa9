"""The lines under the answer on the own plan and on the chance of finishing, where a plant has those."""

from goalprog.app.pages.plan.shown import Shown
from goalprog.app.parts.board import Finding, Link
from goalprog.engine.baseline.comparison import Baseline
from goalprog.engine.goals.targets import MOST, SOONEST
from goalprog.presentation.own_plan import own_plan_words
from goalprog.presentation.risk import (
    USUAL_CONFIDENCE,
    chance_sentence,
    chance_words,
    orders_at_risk,
    orders_sentence,
    safety_sentence,
    share_words,
)

TAB = "Own plan and risk"
WORKING_OUT = "Working out your own plan…"
REPLAYING = "Replaying the plan with varying times…"


def findings_of(shown: Shown) -> list[Finding]:
    """Return a finding for each of the two that the plant uses."""
    findings = []
    if shown.project.own_plan:
        findings.append(_own_plan_finding(shown))
    if shown.project.variability and shown.answer.schedule:
        findings.append(_chance_finding(shown))
    return findings


def own_plan_lead(shown: Shown, outcome: str) -> str:
    """Return the sentence on what the own plan achieves, with what it assumes that the answer might not."""
    conditions = []
    if shown.is_what_if:
        conditions.append("with this what-if")
    if shown.answer.safe_makespan:
        conditions.append("if no time varies")
    if not conditions:
        return outcome
    return f"{', and '.join(conditions).capitalize()}, {outcome[0].lower()}{outcome[1:]}"


def _own_plan_finding(shown: Shown) -> Finding:
    if shown.compared is None:
        return Finding("own", "", WORKING_OUT)
    if shown.baseline is None:
        cause = str(shown.compared.error)
        return Finding("own", "No comparison.", cause, [Link("Change it", tab=TAB)])
    words = own_plan_words(shown.baseline, shown.project.units)
    links = _aims(shown.baseline)
    if words.breaks or words.change_lists:
        links.append(Link("What it breaks" if words.breaks else "What to change", tab=TAB))
    return Finding("own", own_plan_lead(shown, words.outcome), words.verdict, links)


def _aims(baseline: Baseline) -> list[Link]:
    """Return the links that set the targets to the two plans that beat the own one."""
    links = []
    if baseline.gain and baseline.gain > 0:
        links.append(Link("Earn more", aim={"income": MOST, "makespan": baseline.makespan}))
    if baseline.time_saved and baseline.time_saved > 0:
        links.append(Link("Finish sooner", aim={"income": baseline.income, "makespan": SOONEST}))
    return links


def _chance_finding(shown: Shown) -> Finding:
    chances = shown.chances
    if chances is None:
        return Finding("chance", "", REPLAYING)
    variability, units, assessment = chances.project.variability, chances.project.units, chances.assessment
    assert variability and shown.project.variability
    if variability.confidence:
        text = safety_sentence(chances.answer, variability, units)
    else:
        text = f"Times vary by {share_words(variability.spread)}."
    if orders_at_risk(assessment, variability.confidence):
        text += f" {orders_sentence(assessment, variability.confidence)}"
    switch = Link(f"Be {share_words(USUAL_CONFIDENCE)} sure", action="sure")
    if shown.project.variability.confidence:
        switch = Link("Drop the safety", action="unsure")
    links = [switch, Link("What decides it", tab=TAB)]
    deadline = chances.targets.deadline
    lead = chance_sentence(assessment, deadline, units)
    if variability.confidence and chances.answer.makespan_overrun and deadline is not None:
        # The goals have let the deadline slip, so its chance alone would read as if the safety had failed.
        lead = chance_sentence(assessment, chances.answer.safe_makespan, units)
        text = f"The deadline's chance is {chance_words(assessment.chance_within(deadline))}. {text}"
        if units.has_money and shown.reply.reach.income is not None:
            links.insert(0, Link("Keep the deadline", aim={"income": MOST, "makespan": deadline}))
    return Finding("chance", lead, text, links, chances.is_outdated)
