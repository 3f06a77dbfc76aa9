import threading

from goalprog.service.background import Background
from goalprog.service.workers import Stale
from models.errors import SolverError
from tests.service.tasks import wait_for


def test_a_job_is_not_waited_for_and_a_new_question_calls_it_back():
    background, was_dropped = Background(), threading.Event()

    def endless(is_stale):
        wait_for(is_stale)
        was_dropped.set()
        raise Stale

    assert background.outcome("why", "first", endless) is None and background.is_busy
    assert background.outcome("why", "second", lambda _: 2) is None
    wait_for(lambda: was_dropped.is_set() and background.has_news)
    assert background.outcome("why", "second", endless).result == 2
    assert not background.is_busy and not background.has_news


def test_an_old_version_stands_in_only_while_its_place_stays_on_the_page():
    background, may_end = Background(), threading.Event()
    wait_for(lambda: background.outcome("why", "question", lambda _: "old", version=1))
    assert background.outcome("why", "question", lambda _: may_end.wait(), version=2).result == "old"
    for _ in range(2):
        background.drop_unasked()
    assert background.outcome("why", "question", lambda _: may_end.wait(), version=2) is None
    may_end.set()


def test_a_failure_is_kept_until_the_user_tries_again():
    def failing(_):
        raise SolverError("It broke.")

    background = Background()
    wait_for(lambda: background.outcome("why", "question", failing))
    assert str(background.outcome("why", "question", lambda _: 1).error) == "It broke."
    background.forget_failures()
    wait_for(lambda: background.outcome("why", "question", lambda _: 1))
    assert background.outcome("why", "question", failing).result == 1


def test_a_job_that_breaks_in_any_way_ends_the_wait():
    background = Background()
    wait_for(lambda: background.outcome("why", "question", lambda _: 1 / 0))
    assert isinstance(background.outcome("why", "question", lambda _: 1).error, SolverError)
    assert not background.is_busy


def test_a_page_that_was_left_leaves_no_news_behind():
    background = Background()
    background.outcome("why", "question", lambda _: 1)
    wait_for(lambda: background.has_news)
    background.drop_all()
    assert not background.is_busy and not background.has_news
