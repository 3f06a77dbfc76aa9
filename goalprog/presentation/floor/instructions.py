"""What an operator must know about a job beside its times, in the words that all the papers use."""

from datetime import datetime
from itertools import islice, pairwise

from goalprog.dates.typed import later_by, moment_name
from goalprog.figures import plain
from goalprog.presentation.floor.clock import clock_time, worked_stretches
from goalprog.presentation.floor.jobs import Job
from goalprog.presentation.orders import AMOUNT_DIGITS
from goalprog.tables.units import MINUTES, Units
from models.plant.shop import Shop

MOST_PAUSES_NAMED = 3


def batch_sentences(job: Job, units: Units) -> list[str]:
    """Return how the lot comes and goes in batches, as far as the schedule relies on that."""
    sentences = []
    if arriving := job.batches_in:
        sentences.append(
            f"Start with the first batch of {plain(arriving.batch, AMOUNT_DIGITS)} from {arriving.sender}. "
            "Do not wait for the whole lot."
        )
    if leaving := job.batches_out:
        goes = units.duration(leaving.first_done + job.wait)
        if units.calendar and (goes_at := first_batch_date(job, units)):
            goes = moment_name(goes_at, units.calendar.start.year)
        sentences.append(
            f"Pass on to {leaving.receiver} in batches of {plain(leaving.batch, AMOUNT_DIGITS)}."
        )
        if job.wait:
            sentences.append(f"Each rests {rest_length(job, units)} before it goes.")
        sentences.append(f"The first goes at {goes}.")
    return sentences


def first_batch_date(job: Job, units: Units) -> datetime | None:
    """Return when the first batch of a job that passes on batches has had its rest, if there are dates."""
    assert job.batches_out
    if job.times.ready_by_clock is None:
        return units.moment(job.batches_out.first_done + job.wait)
    done_at = units.moment(job.batches_out.first_done)
    if done_at is None:
        return None
    return later_by(done_at, job.wait * MINUTES[units.time])


def rest_length(job: Job, units: Units) -> str:
    """Return how long the lot rests after the job, and say so if that is by the clock."""
    if job.times.ready_by_clock is None:
        return units.duration(job.wait)
    return f"{units.duration(job.wait)} by the clock"


def clock_rest_sentence(job: Job, units: Units) -> str:
    """Return until when the lot rests if it does so by the clock, or else ""."""
    ready_at = job.times.ready_at(units)
    if job.times.ready_by_clock is None or not (ready_at and units.calendar):
        return ""
    subject = "The lot"
    if job.batches_out:
        subject = "The last batch"
    until = moment_name(ready_at, units.calendar.start.year)
    return f"{subject} rests {rest_length(job, units)}, until {until}."


def pause_sentence(shop: Shop, job: Job, start: float, end: float, units: Units) -> str:
    """Return when a job's machine is closed between two times, or "" if it is not.

    In a plant with one calendar it is always "", since all machines there stop together.
    """
    if not shop.timetable:
        return ""
    if units.calendar and units.moment(end):
        year = units.calendar.start.year
        stretches = pairwise(worked_stretches(start, end, job.times.hours, units))
        pauses = (
            f"{moment_name(stops, year)} to {clock_time(goes_on, stops)}"
            for (_, stops), (goes_on, _) in stretches
        )
    else:
        closures = job.times.hours.closed_between(start, end)
        pauses = (f"{units.duration(stops)} to {units.duration(goes_on)}" for stops, goes_on in closures)
    named = "; ".join(islice(pauses, MOST_PAUSES_NAMED))
    if not named:
        return ""
    if next(pauses, None):
        return f"Pauses {named}; and whenever else the machine is closed."
    return f"Pauses {named}."
