import json
from dataclasses import replace

import pytest

from goalprog.engine.risk.variability import Variability
from goalprog.presentation.studies import origin_sentence, status_sentences
from goalprog.project import Change
from goalprog.saving.stored_studies import document_of_study, study_from
from goalprog.whatif.levers import Lever
from goalprog.whatif.studies import Study, tornado_settings
from goalprog.whatif.sweeps import for_best_income, sweep_rows
from goalprog.whatif.trials import Trial, solve_trial
from tests.whatif.test_costs import BUSY, FASTER, SOLD_OUT
from tests.whatif.test_overruling import PLENTY, reply


def test_a_ranking_raises_a_demand_by_at_least_one_step():
    """A max of 8.8 tables allowed no more than one of 8."""
    settings = tornado_settings(SOLD_OUT, reply(SOLD_OUT).answer, 0.1)
    trials = tuple(Trial(setting, None) for setting in settings if setting[0] == Lever("max", "Table"))
    study = Study("Works", "", None, 40.0, 10.0, (8.0, 8.0), trials)
    assert list(map(study.change_of, trials)) == [
        Change("max", "Table", "%", -10),
        Change("max", "Table", "+", 1),
    ]


def test_a_study_is_stored_with_the_what_if_that_it_started_from():
    study = Study(
        "Works", "", None, 40.0, None, (5.0,), (Trial((Lever("use", "Oak"), 6.0), None),), (FASTER,)
    )
    assert study_from(json.loads(json.dumps(document_of_study(study)))).what_if == (FASTER,)


def test_a_kept_study_says_what_it_started_from_and_when_it_is_catching_up():
    trial = Trial((Lever("use", "Oak"), 6.0), replace(reply(SOLD_OUT).answer, gap=0.02))
    study = Study("Works", "", None, 40.0, None, (5.0,), (trial,))
    assert origin_sentence(study, (), SOLD_OUT.units) == ""
    assert origin_sentence(study, (FASTER,), SOLD_OUT.units).endswith("without the open what-if.")
    assert status_sentences(study, 1, is_current=True, is_catching_up=True).endswith(
        "A plan may be up to 2% from the best. Catching up with better plans…"
    )


def test_a_sweep_with_a_confidence_keeps_its_safe_makespans():
    project = for_best_income(replace(BUSY, variability=Variability(0.2, 0.9)), 40.0)
    trial = solve_trial(project, (Lever("speed", "Saw"), 110.0), PLENTY, PLENTY, (), None)
    stored = document_of_study(Study("Works", "", None, 40.0, None, (100.0,), (trial,)))
    headings, row = sweep_rows(study_from(json.loads(json.dumps(stored))).trials, project.units)
    cells = dict(zip(headings, row, strict=True))
    assert (cells["safe_makespan"], cells["makespan"]) == pytest.approx((40, 40 / 1.264), rel=0.02)
