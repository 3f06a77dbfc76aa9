from goalprog.presentation.text_table import ABSENT
from goalprog.presentation.workshop import moves_table
from goalprog.whatif.changes import SATURDAY, changed
from goalprog.workshop.host import Host, open_room
from tests.whatif.test_hours import WEEK
from tests.workshop.rooms import PLAN, seated, wish


def test_a_finish_target_keeps_its_date_in_a_round_with_other_hours(database, autosave):
    # It used to keep its working time, and so moved from Tuesday to Monday.
    host = Host(database, open_room(database, autosave.id, WEEK))
    seat = seated(host, "Sales")
    seat.submit(1, wish(20.0, makespan=50.0), PLAN)
    host.switch("is_revealed", True)
    host.next_round(1, changed(WEEK, [SATURDAY]))
    carried_over = seat.view().unsent
    assert carried_over.makespan == 58
    seat.submit(2, carried_over, PLAN)
    host.switch("is_revealed", True)
    first, second = host.view().results
    _, [row] = moves_table(second, first)
    assert row[3:5] == ["Tue 13 Oct 10:00", ABSENT]

    seat.submit(2, wish(20.0, makespan=60.5), PLAN)
    headings, [row] = moves_table(host.view().now, first)
    assert (headings[4], row[4]) == ("Change in working time", "+2 h 30 min")
