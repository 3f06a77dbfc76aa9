"""The report, with the solving that it needs."""

from goalprog.presentation.report.page import report_html
from goalprog.presentation.report.story import Story
from goalprog.whatif.solved_scenarios import solved_scenarios


def report_of(story: Story, time_limit: float) -> bytes:
    return report_html(story, *solved_scenarios(story.project, time_limit))
