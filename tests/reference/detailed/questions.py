"""Seeded questions about a detailed plant, and how far an outcome misses them."""

import random
from dataclasses import dataclass

from goalprog import FurtherGoal, Participant


@dataclass(frozen=True)
class Question:
    """Its fields are arguments of `solve`."""

    income: float
    makespan: float
    income_weight: float = 1
    makespan_weight: float = 1
    method: str = "weighted"
    first: str = "income"
    priority: int = 1
    goals: tuple = ()

    def misses(self, outcome, excess=lambda value, target: max(0, value - target)):
        """Return the weighted misses of each stage. A model can stand for the outcome, with its `excess`."""
        of_income = self.income_weight / abs(self.income) * excess(-outcome.income, -self.income)
        of_makespan = self.makespan_weight / self.makespan * excess(outcome.makespan, self.makespan)
        if self.method == "lexicographic":
            return [[of_income], [of_makespan]] if self.first == "income" else [[of_makespan], [of_income]]
        stages = {self.priority: [of_income, of_makespan]}
        for goal in self.goals:
            total = outcome.totals[goal.of]
            over = excess(total, goal.target) if goal.sense != ">=" else 0
            under = excess(-total, -goal.target) if goal.sense != "<=" else 0
            stages.setdefault(goal.priority, []).append(goal.weight / (goal.target or 1) * (over + under))
        return [stages[priority] for priority in sorted(stages)]

    def costs(self, outcome):
        """Return what the method minimises in each stage."""
        combined = max if self.method == "minmax" else sum
        return [round(combined(misses), 7) for misses in self.misses(outcome)]


def question_about(seed, most_income, longest, methods=("weighted", "minmax", "lexicographic")):
    """Return targets that mostly conflict, and now and then are both easy."""
    dice = random.Random(f"question {seed}")
    return Question(
        max(5, dice.uniform(0.4, 1.3) * most_income),
        max(1, dice.uniform(0.2, 1.1) * longest),
        dice.choice([0.3, 1, 1, 4]),
        dice.choice([0.3, 1, 1, 4]),
        dice.choice(methods),
        dice.choice(["income", "makespan"]),
    )


def further_goals(seed, largest_totals):
    """Return one or two goals of priorities 1 to 3. `largest_totals` says what each subject can come to."""
    dice = random.Random(f"goals {seed}")
    subjects = sorted(largest_totals)
    of_lateness = [subject for subject in subjects if subject.startswith("lateness:")]
    goals = []
    for subject in dict.fromkeys([dice.choice(of_lateness or subjects), dice.choice(subjects)]):
        sense = "<=" if subject in of_lateness else dice.choice(["<=", ">=", "="])
        target = max(0.5, round(dice.uniform(0.05, 0.9) * largest_totals[subject], 1))
        goals.append(FurtherGoal(subject, sense, target, dice.choice([0.5, 1, 3]), dice.randint(1, 3)))
    return tuple(goals)


def participants(seed, most_income, longest):
    questions = (question_about(f"{seed} {number}", most_income, longest) for number in range(3))
    return [
        Participant(f"Person {number}", one.income, one.makespan, one.income_weight, one.makespan_weight)
        for number, one in enumerate(questions, 1)
    ]


def miss_of(participant, outcome):
    shortfall = max(0, 1 - outcome.income / participant.income)
    overrun = max(0, outcome.makespan / participant.makespan - 1)
    weights = participant.income_weight, participant.makespan_weight
    return (weights[0] * shortfall + weights[1] * overrun) / sum(weights)
