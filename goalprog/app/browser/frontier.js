// Reads plans off a frontier, so that the page can follow the hand without asking the server.
// It is the twin of engine/goals/on_frontier.py, and the tests hold the two against each other.

// These are the tolerances of the same names in the Python code.
const ROUNDING_ERROR = 1e-9;
const CLEAR_OF_ROUNDING = 1e-8;
const SMALLEST_SCALE = 1e-3;
const OPTIMAL_GAP = 1e-4;
const HALVINGS = 40;
const LARGEST_NUMBER = 1e18;
const SOONEST_DIVISOR = 1e-9;

/** Returns the target that comes first, "income" or "makespan", or null if neither does. */
export function mustOf(targets) {
  if (targets.makespan === "min") return "income";
  if (targets.income === "max") return "makespan";
  return targets.method === "lexicographic" ? targets.first : null;
}

export function hasExtreme(targets) {
  return targets.income === "max" || targets.makespan === "min";
}

export class Frontier {
  /** Takes what `curve_data` in board_data.py gives. A null there stands for infinity. */
  constructor(data) {
    this.segments = data.segments.map(([leftMakespan, leftIncome, rightMakespan, rightIncome]) => ({
      left: { makespan: leftMakespan, income: leftIncome },
      right: { makespan: rightMakespan, income: rightIncome },
    }));
    this.ends = this.segments.flatMap(({ left, right }) => [left, right]);
    this.quickest = data.quickest;
    this.richest = data.richest;
    this.gap = data.gap ?? Infinity;
    this.lack = data.lack ?? Infinity;
    this.leastMakespan = data.least_makespan;
    this.mostIncome = data.most_income ?? Infinity;
    this.horizon = data.horizon ?? Infinity;
    this.spans = { income: data.income_span ?? Infinity, makespan: data.makespan_span ?? Infinity };
  }

  /** Returns the known plan with the most income within this makespan, if there is one. */
  bestWithin(makespan) {
    const segment = this.segments.findLast(({ left }) => left.makespan <= makespan * (1 + ROUNDING_ERROR));
    return segment && pointAt(segment, makespan);
  }

  /** Returns the quickest known plan that earns this income, if there is one. */
  quickestEarning(income) {
    const segment = this.segments.find(({ right }) => right.income >= income - ROUNDING_ERROR * Math.abs(income));
    if (!segment) return undefined;
    const { left, right } = segment;
    if (income <= left.income) return pointAt(segment, left.makespan);
    const share = (income - left.income) / (right.income - left.income);
    return share < 1 ? pointAt(segment, left.makespan + share * (right.makespan - left.makespan)) : right;
  }

  /** Returns the place among `ends` of the nearer end of the segment on which a plan lies. */
  nearestEnd({ income, makespan }) {
    // At a jump, one segment ends where the next begins, and only the income tells the two apart.
    const isUpToIt = ({ left }) => left.makespan <= makespan && left.income <= income;
    const place = Math.max(0, this.segments.findLastIndex(isUpToIt));
    const { left, right } = this.segments[place];
    return 2 * place + (makespan - left.makespan > right.makespan - makespan ? 1 : 0);
  }

  /** Returns whether it is proven that no plan earns this income within this makespan. */
  rulesOut({ income, makespan }) {
    if (makespan < this.leastMakespan || income > this.mostIncome) return true;
    if (makespan < this.quickest.makespan || makespan > this.horizon) return false;
    return income > (this.bestWithin(makespan) ?? this.quickest).income + this.lack;
  }

  /** Returns whether the frontier is proven, and was searched as far as these targets reach. */
  isProvenFor(targets) {
    return this.gap <= OPTIMAL_GAP && this.#reaches(targets);
  }

  /** Returns the closest plan to the targets, with its misses and the gap that the frontier leaves it. */
  answer(targets) {
    const goals = goalsOf(targets, this.spans);
    const plan = this.#closest(goals, targets.method === "minmax");
    const beyondRounding = (miss, size) => (miss > CLEAR_OF_ROUNDING * Math.abs(size) ? miss : 0);
    const shortfall = targets.income === "max" ? 0 : beyondRounding(targets.income - plan.income, plan.income);
    const overrun = targets.makespan === "min" ? 0 : beyondRounding(plan.makespan - targets.makespan, plan.makespan);

    const lack = this.gap * Math.max(Math.abs(this.richest.income), Math.abs(this.quickest.income));
    let measure = Math.abs(plan.income) || goals.income.divisor;
    if (shortfall || overrun) measure = Math.min(measure, goals.income.divisor);
    const gap = this.#reaches(targets) ? lack / measure : Infinity;
    return { ...plan, shortfall, overrun, gap, isOptimal: gap <= OPTIMAL_GAP };
  }

  #reaches({ income, makespan }) {
    if (this.horizon === Infinity) return true;
    if (income === "max") return makespan !== "min" && makespan <= this.horizon;
    return income <= this.richest.income && (makespan === "min" || makespan <= this.horizon);
  }

  #closest(goals, isWorstOnly) {
    const inTime = this.bestWithin(goals.makespan.target);
    if (inTime && inTime.income >= goals.income.target) return this.#beatingBoth(goals, inTime);

    const levels = levelsOf(goals);
    const shared = isWorstOnly ? levels.find((level) => level.income && level.makespan) : undefined;
    const atTargets = [inTime, this.quickestEarning(goals.income.target)].filter(Boolean);
    const plans = [...atTargets, ...(shared ? this.#balanced(goals, shared) : []), ...this.ends];

    const largestIncome = plans.reduce((most, plan) => Math.max(most, Math.abs(plan.income)), 0);
    const highestIncome = plans.reduce((most, plan) => Math.max(most, plan.income), -Infinity);
    // A far-off target would drown the incomes' last digits. In a sum, a nearer one ranks them alike.
    const wanted = shared ? goals.income.target : Math.min(goals.income.target, highestIncome);
    const costsOf = ({ income, makespan }) => {
      const shortfall = wanted - income;
      const overrun = makespan - goals.makespan.target;
      const isShort = shortfall > CLEAR_OF_ROUNDING * (Math.abs(income) + SMALLEST_SCALE * largestIncome);
      const isOver = overrun > CLEAR_OF_ROUNDING * makespan;
      return levels.map((level) => {
        const costs = [isShort ? (level.income ?? 0) * shortfall : 0, isOver ? (level.makespan ?? 0) * overrun : 0];
        return isWorstOnly ? Math.max(...costs) : costs[0] + costs[1];
      });
    };

    let best = plans[0];
    let leastCosts = costsOf(best);
    for (const plan of plans) {
      const costs = costsOf(plan);
      const deciding = costs.findIndex((cost, level) => cost !== leastCosts[level]);
      if (deciding >= 0 && costs[deciding] < leastCosts[deciding]) [best, leastCosts] = [plan, costs];
    }
    return best;
  }

  /** Returns the points inside segments at which the shortfall and the overrun cost the same. */
  #balanced(goals, level) {
    const imbalance = ({ income, makespan }) =>
      level.makespan * (makespan - goals.makespan.target) - level.income * (goals.income.target - income);
    return this.segments.flatMap((segment) => {
      const { left, right } = segment;
      if (!(imbalance(left) < 0 && imbalance(right) > 0)) return [];
      const share = imbalance(left) / (imbalance(left) - imbalance(right));
      return [pointAt(segment, left.makespan + share * (right.makespan - left.makespan))];
    });
  }

  /** Moves both targets on together, in proportion to their weights, for as long as a plan meets them. */
  #beatingBoth({ income, makespan }, inTime) {
    const hasWeights = income.weight > 0 || makespan.weight > 0;
    const [incomeStep, timeStep] = [income, makespan].map(({ weight, divisor }) => (hasWeights ? weight : 1) * divisor);
    let best = inTime;
    let reachable = 0;
    let beyondReach = Math.min(
      incomeStep > 0 ? (inTime.income - income.target) / incomeStep : Infinity,
      timeStep > 0 ? makespan.target / timeStep : Infinity,
    );
    for (let halving = 0; halving < HALVINGS; halving++) {
      const margin = (reachable + beyondReach) / 2;
      const plan = this.bestWithin(makespan.target - margin * timeStep);
      if (plan && plan.income >= income.target + margin * incomeStep) [reachable, best] = [margin, plan];
      else beyondReach = margin;
    }
    return best;
  }
}

/** Returns the mix of a segment's two plans that has this makespan, or the nearer end if there is none. */
function pointAt({ left, right }, makespan) {
  if (makespan >= right.makespan) return right;
  if (makespan <= left.makespan) return left;
  const share = (makespan - left.makespan) / (right.makespan - left.makespan);
  return { makespan, income: left.income + share * (right.income - left.income) };
}

/** Returns each target with its weight, what its miss is divided by, and its rank: 0 comes first. */
function goalsOf(targets, spans) {
  const isByRange = targets.scale === "range" && spans.income < Infinity;
  const must = mustOf(targets);
  const goalFor = (name) => {
    const weight = targets[`${name}_weight`];
    const goal = { weight: hasExtreme(targets) ? weight || 1 : weight, rank: must && must !== name ? 1 : 0 };
    const target = targets[name];
    if (target === "max") return { ...goal, target: LARGEST_NUMBER, divisor: LARGEST_NUMBER };
    if (target === "min") return { ...goal, target: 0, divisor: SOONEST_DIVISOR };
    const divisor = target !== 0 && !isByRange ? Math.abs(target) : Math.min(spans[name], LARGEST_NUMBER) || 1;
    return { ...goal, target, divisor };
  };
  return { income: goalFor("income"), makespan: goalFor("makespan") };
}

/** Returns the objectives in turn, each as the costs per unit of its misses. Goals without weight come last. */
function levelsOf(goals) {
  const levels = [];
  for (const [name, { weight, divisor, rank }] of Object.entries(goals)) {
    const place = weight > 0 ? rank : rank + 2;
    levels[place] = { ...levels[place], [name]: (weight || 1) / divisor };
  }
  return levels.filter(Boolean);
}
