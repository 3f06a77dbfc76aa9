"""A report's own plan and its scenarios are of one moment, though the searches go on."""

from types import SimpleNamespace

from goalprog.service import reports


def test_a_plan_that_is_found_while_the_story_is_told_reaches_the_scenarios(monkeypatch):
    best = SimpleNamespace(income=100.0)
    found = iter([110.0, 125.0])

    def scenarios(planner, projects):
        return [(None, None, SimpleNamespace(income=best.income, makespan=9.0))], []

    def tell():
        # The first plan is found in time for the story, and the second just after it.
        best.income = next(found, best.income) if best.income == 100 else best.income
        told = best.income
        best.income = next(found, best.income)
        return told

    monkeypatch.setattr(reports, "latest_scenarios", scenarios)
    story, [(_, _, answer)], _ = reports.story_with_scenarios(None, tell, ["Pinned"])
    assert (story, answer.income) == (125, 125)
