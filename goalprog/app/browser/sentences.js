// The answer in words, for a plan that is read off the frontier. It is the twin of presentation/sentences.py,
// estimates.py and verdict.py, so that the server's answer replaces a preview without a change of wording.

import { hasExtreme, mustOf } from "./frontier.js";
import { percent } from "./units.js";

const ON_TARGET = 5e-6;
const LARGEST_SHARE_SHOWN = 10;

/** Returns the headline, and then what each target would allow by itself. */
export function planSentences(frontier, answer, targets, units) {
  if (hasExtreme(targets)) return [extremeSentence(answer, targets, units)];
  const isProven = frontier.isProvenFor(targets);
  const found = isProven ? "" : " found";
  const noPlan = isProven ? "No plan" : "No plan found yet";
  const inTime = units.within(targets.makespan);
  const wanted = units.money(targets.income);
  const richest = frontier.bestWithin(targets.makespan);
  const quickest = frontier.quickestEarning(targets.income);
  const shortest = units.calendar ? "The earliest finish" : "The shortest makespan";
  return [
    answerSentence(answer, targets, units, frontier.rulesOut(targets)),
    richest ? `The best income${found} ${inTime} is ${units.money(richest.income)}.` : `${noPlan} finishes ${inTime}.`,
    quickest ? `${shortest}${found} that earns ${wanted} is ${units.when(quickest.makespan)}.` : `${noPlan} earns ${wanted}.`,
  ];
}

/** Returns the same under a confidence. `isRuledOut` is from the ordinary frontier, since the safe one proves nothing. */
export function safeSentences(safe, answer, targets, units, isRuledOut) {
  const margins = marginsOf(answer, targets);
  const { sentence, isMet } = verdictOn(answer, targets, margins, isRuledOut);
  const { sure } = targets;
  const earns = `${isMet ? "The plan" : "The closest plan found"} earns ${units.money(answer.income)}`;
  const done = `is ${sure} to be done ${units.within(answer.makespan)}`;
  if (hasExtreme(targets)) {
    const isMissed = margins.income < 0 || margins.makespan < 0;
    return [`${isMissed ? `${sentence} ` : ""}${earns}, and ${done}.`];
  }
  const incomeMargin = incomeMarginWords(margins.income, targets.income);
  const timeMargin = timeMarginWords(margins.makespan, targets.makespan, units);
  const inTime = units.within(targets.makespan);
  const wanted = units.money(targets.income);
  const richest = safe.bestWithin(targets.makespan);
  const quickest = safe.quickestEarning(targets.income);
  return [
    `${sentence} ${earns} (${incomeMargin}), and ${done} (${timeMargin}).`,
    richest ? `About ${units.money(richest.income)} is ${sure} ${inTime}.` : `No plan found is ${sure} to be done ${inTime}.`,
    quickest ? `Earning ${wanted} is ${sure} ${units.within(quickest.makespan)}.` : `No plan found earns ${wanted}.`,
  ];
}

/** Returns a sentence with the words that set it apart from what the confidence covers. */
export function asPlanned(sentence) {
  return sentence && `As planned, ${sentence[0].toLowerCase()}${sentence.slice(1)}`;
}

/** Returns what leads the headline where there are orders: the server's sentence for the nearest end of a segment. */
export function promiseSentence(frontier, promises, answer) {
  if (!promises) return "";
  const { found, proven } = promises[frontier.nearestEnd(answer)];
  return answer.isOptimal ? proven : found;
}

function answerSentence(answer, targets, units, isRuledOut) {
  const margins = marginsOf(answer, targets);
  const { sentence, isMet } = verdictOn(answer, targets, margins, isRuledOut);
  const subject = `The ${isMet ? "best" : "closest"} plan${answer.isOptimal ? "" : " found"}`;
  const income = `${units.money(answer.income)} (${incomeMarginWords(margins.income, targets.income)})`;
  const time = `${units.within(answer.makespan, "in")} (${timeMarginWords(margins.makespan, targets.makespan, units)})`;
  return `${sentence} ${subject} earns ${income} ${time}.`;
}

function extremeSentence(answer, targets, units) {
  const margins = marginsOf(answer, targets);
  if (margins.income < 0 || margins.makespan < 0) {
    const { sentence } = verdictOn(answer, targets, margins, false);
    return `${sentence} The closest plan${answer.isOptimal ? "" : " found"} earns ${units.outcome(answer)}.`;
  }
  const hasDate = units.date(answer.makespan) !== "";
  const income = units.money(answer.income);
  const finish = units.when(answer.makespan);
  if (targets.income === "max") {
    const inTime = targets.makespan === "min" ? "" : ` ${units.within(targets.makespan)}`;
    const most = answer.isOptimal ? income : `at least ${income}`;
    return `The most you can earn${inTime} is ${most}. That plan ${hasDate ? "finishes" : "takes"} ${finish}.`;
  }
  const soonest = `${hasDate ? "" : "in "}${finish}${answer.isOptimal ? "" : " at the latest"}`;
  return `The soonest you can earn ${units.money(targets.income)} is ${soonest}. That plan earns ${income}.`;
}

/** Returns by how much the plan beats each target. That is negative for a miss, and 0 for an extreme. */
function marginsOf(answer, { income, makespan }) {
  const margin = (miss, surplus, target) => {
    const difference = miss ? -miss : Math.max(0, surplus);
    return Math.abs(difference) > ON_TARGET * Math.abs(target) ? difference : 0;
  };
  return {
    income: income === "max" ? 0 : margin(answer.shortfall, answer.income - income, income),
    makespan: makespan === "min" ? 0 : margin(answer.overrun, makespan - answer.makespan, makespan),
  };
}

function verdictOn(answer, targets, margins, isRuledOut) {
  if (margins.income >= 0 && margins.makespan >= 0) {
    const beaten = (margins.income > 0) + (margins.makespan > 0);
    const sentences = ["Both targets are met.", "Both targets are met, and one is beaten.", "Both targets are beaten."];
    return { sentence: sentences[beaten], isMet: true };
  }
  const weightOf = (name) => targets[`${name}_weight`] || (hasExtreme(targets) ? 1 : 0);
  const weightedMiss = (name) => (-margins[name] / (Math.abs(targets[name]) || 1)) * weightOf(name);
  const isUnavoidable = (name) => answer.isOptimal && weightedMiss(name) > answer.gap * Math.max(1, weightedMiss(name));

  const must = mustOf(targets);
  if (must && weightOf(must)) {
    const name = must === "makespan" ? "deadline" : "income target";
    if (weightedMiss(must) <= 0) return { sentence: `The ${name} is met.`, isMet: true };
    return { sentence: isUnavoidable(must) ? `The ${name} can't be met.` : `No plan found yet meets the ${name}.` };
  }
  const isProven = isRuledOut || isUnavoidable("income") || isUnavoidable("makespan");
  return { sentence: isProven ? "Both targets can't be met together." : "No plan found yet meets both targets." };
}

function incomeMarginWords(margin, target) {
  if (margin === 0) return "on target";
  const share = shareOfTarget(margin, target);
  if (!share) return margin > 0 ? "above target" : "below target";
  return margin > 0 ? `${share} above target` : `${share} short`;
}

function timeMarginWords(margin, target, units) {
  if (margin === 0) return "on target";
  if (units.calendar) {
    return `${units.delay(Math.abs(margin))} ${margin > 0 ? `early${units.inWorkingTime}` : units.tooLong}`;
  }
  const share = shareOfTarget(margin, target);
  if (!share) return margin > 0 ? "under target" : "over target";
  return margin > 0 ? `${share} under target` : `${share} over`;
}

function shareOfTarget(margin, target) {
  if (target === 0 || Math.abs(margin) > LARGEST_SHARE_SHOWN * Math.abs(target)) return "";
  return percent(Math.abs(margin / target));
}
