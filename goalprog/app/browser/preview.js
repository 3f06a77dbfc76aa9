// What the board shows between a move and the server's answer to it.

import { hasExtreme } from "./frontier.js";
import { asPlanned, planSentences, promiseSentence, safeSentences } from "./sentences.js";

// These are shares of the chart's width and height, near whose edges a label must turn inwards.
const NEAR_SIDE = 0.1;
const NEAR_BOTTOM = 0.09;

/**
 * Returns the sentences and the chart's marks for these targets.
 *
 * `scene` has the `frontier` and its `units`, and the `marks` of the server's last answer. With orders it has
 * the sentences on the `promises`. Under a what-if it also has the frontier `before` the change, and the `shifts`
 * by which the change moves each target, as `target_shifts` in whatif/changes.py gives them. Under a confidence
 * the plan is read off the `safe` frontier, and `before` is a safe one too.
 */
export function previewOf(scene, targets) {
  const { frontier, safe, before, units } = scene;
  const asked = shifted(targets, scene);
  const answer = (safe ?? frontier).answer(asked);
  const answerBefore = before?.answer(targets);
  const outcome = (plan, its) => (safe ? `${its.money(plan.income)} with a safe finish ${its.within(plan.makespan)}` : its.outcome(plan));
  let sentences;
  if (answerBefore) {
    sentences = [
      `With this what-if, the plan earns ${outcome(answer, units)}.`,
      `As it is, the plant earns ${outcome(answerBefore, scene.unitsBefore)}.`,
    ];
  } else if (targets.has_goals) {
    sentences = [`Without the further goals, the plan earns ${outcome(answer, units)}.`];
  } else if (safe) {
    sentences = safeSentences(safe, answer, asked, units, !hasExtreme(asked) && frontier.rulesOut(asked));
  } else {
    sentences = planSentences(frontier, answer, asked, units);
  }
  sentences[0] = `${promisesFor(answer, scene)} ${sentences[0]}`.trimStart();
  const placeBefore = answerBefore && { ...answerBefore, makespan: onChart(answerBefore.makespan, scene) };
  const marks = movedMarks(scene.marks, answer, placeBefore, asked, units);
  return { answer, sentences, marks, spread: scene.spread && movedSpread(scene, answer, asked) };
}

/** The sentences on the promises belong to the ordinary frontier's plans, which a safe one shares its incomes with. */
function promisesFor(answer, { frontier, safe, promises }) {
  if (!safe) return promiseSentence(frontier, promises, answer);
  const planned = frontier.quickestEarning(answer.income) ?? frontier.richest;
  return asPlanned(promiseSentence(frontier, promises, planned));
}

/** Returns the bars of the last answer's finishing times, stretched to this plan's makespan. */
function movedSpread({ spread, marks }, answer, targets) {
  const last = marks.find(({ kind }) => kind === "plan");
  const stretch = answer.makespan / last.makespan;
  return spread.map((bar) => {
    const [begin, end] = [stretch * bar.makespan, stretch * bar.to_makespan];
    const isLate = targets.makespan !== "min" && (begin + end) / 2 > targets.makespan;
    return { ...bar, makespan: begin, to_makespan: end, is_late: isLate };
  });
}

/** The chart counts the what-if's working time, and the targets count that of the plant as it is. */
function onChart(time, { shifts, units, unitsBefore }) {
  return shifts.hours ? units.timeFor(time, unitsBefore) : time;
}

function shifted(targets, scene) {
  const { hours, ...shifts } = scene.shifts;
  const moved = { ...targets };
  if (hours && typeof targets.makespan === "number") {
    const [, movesFriday] = hours;
    moved.makespan = onChart(targets.makespan, scene);
    if (movesFriday) moved.makespan = scene.units.fridayToSaturday(moved.makespan);
  }
  for (const [name, [factor, offset]] of Object.entries(shifts)) {
    if (typeof targets[name] === "number" || factor === 0) moved[name] = (factor && factor * moved[name]) + offset;
  }
  return moved;
}

/** Returns the rows of the table "answer", as in presentation/charts/marks.py. The axes stay as they are. */
function movedMarks(marks, answer, answerBefore, targets, units) {
  const frame = marks.filter(({ kind }) => kind === "frame");
  const [low, high] = frame;
  const inside = ({ makespan, income }) => ({
    makespan: Math.min(Math.max(makespan, low.makespan), high.makespan),
    income: Math.min(Math.max(income, low.income), high.income),
  });
  const wanted = {
    income: targets.income === "max" ? answer.income : targets.income,
    makespan: targets.makespan === "min" ? answer.makespan : targets.makespan,
  };
  const [plan, target] = [inside(answer), inside(wanted)];

  const row = (kind, title, place, end = place) => ({
    ...low, kind, title, ...place, to_makespan: end.makespan, to_income: end.income,
  });
  const labelled = (kind, title, outcome, isAbove) => ({
    ...row(kind, title, inside(outcome)),
    ...labelPlacement(inside(outcome), low, high, isAbove),
    label: title,
    is_minor: kind === "before",
    earns: units.money(outcome.income),
    takes: units.when(outcome.makespan),
  });

  const isPlanAbove = plan.income > target.income && plan.makespan <= target.makespan;
  const rows = [
    ...frame,
    ...marks.filter(({ kind }) => kind === "own" || kind === "gain"),
    row("region", "Meets both targets", { makespan: low.makespan, income: high.income }, target),
    labelled("plan", "Plan", answer, isPlanAbove),
    labelled("target", "Target", wanted, !isPlanAbove),
  ];
  if (answerBefore) rows.push({ ...labelled("before", "As it is", answerBefore, false), label: "" });
  if (answer.shortfall) {
    rows.push(row("miss", `${units.money(answer.shortfall)} short`, plan, { ...plan, income: target.income }));
  }
  if (answer.overrun) {
    const income = Math.max(target.income, plan.income);
    const title = `${units.delay(answer.overrun)} ${units.tooLong}`;
    rows.push(row("miss", title, { ...plan, income }, { ...target, income }));
  }
  return rows;
}

function labelPlacement({ makespan, income }, low, high, isAbove) {
  const across = (makespan - low.makespan) / (high.makespan - low.makespan);
  const up = (income - low.income) / (high.income - low.income);
  const dy = (isAbove && up < 1 - NEAR_BOTTOM) || up < NEAR_BOTTOM ? -18 : 17;
  if (across > 1 - NEAR_SIDE) return { align: "right", dx: 0, dy };
  if (across < NEAR_SIDE || !isAbove) return { align: "left", dx: 9, dy };
  return { align: "center", dx: 0, dy };
}
