from goalprog.examples import example_project
from goalprog.tables.columns import ROUTE, Key
from goalprog.tables.draft import BLANK
from goalprog.tables.editing import with_another, with_machine_earlier, with_routes, with_rows

DRAFT = example_project("Metalworks (made up)").draft


def test_routes_and_times_follow_the_machines():
    keys = DRAFT.keys("machines")
    _, _, mill, grinder = enumerate(DRAFT.rows_of(keys))
    edited = with_rows(DRAFT, keys, [(1, ("Turning", None, None)), mill, grinder])
    assert edited[ROUTE][:4:2] == ("Turning>Grinder", "Mill")
    assert edited[Key("time", of=0)] == DRAFT[Key("time", of=1)]
    first = with_machine_earlier(DRAFT, 1).shop.products[0]
    assert (first.times[:2], first.route) == ((0.6, 0.1), "Saw>Lathe>Grinder")


def test_empty_routes_are_filled_in_column_order():
    assert with_routes(DRAFT.with_column(ROUTE))[ROUTE][2] == "Saw>Mill"
    assert with_routes(DRAFT) == DRAFT


def test_a_new_machine_or_resource_has_an_empty_column():
    assert with_another(BLANK, "resources").headings[-3] == "use:Resource 1"
    more = with_another(DRAFT, "machines")
    assert more.machines[-1] == "Machine 5" and not more.shop.times[-1].any()
    assert (more.shop.times[:-1] == DRAFT.shop.times).all()
