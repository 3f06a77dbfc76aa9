"""A machine, a material or a product is read alike, whatever other meaning a word in its name has."""

import pytest

from tests.importing.plants import assert_plant, taken

RANGE = "Item,Price,Unit cost,Demand\nGate,90,30,40\nRail,60,25,70\n"


def plant(machine="Weld", material="Steel", hours=",,", product="Rail"):
    return (
        f"product,income,time:Saw,time:{machine},time:Paint,use:{material},max\n"
        f"Gate,60,10,20,5,4,40\n{product},35,6,9,3,2,70\navailable,,{hours},500,"
    )


def wide(machine="Weld", material="Steel", product="Rail"):
    return (
        f"Item,Price,Unit cost,Demand,Saw (min),{machine} (min),Paint (min),{material} (kg)\n"
        f"Gate,90,30,40,10,20,5,4\n{product},60,25,70,6,9,3,2\n"
    )


def titled(machine):
    return f"Minutes per piece\nItem,Saw,{machine},Paint\nGate,10,20,5\nRail,6,9,3\n"


def stock(material="Steel"):
    return f"Material,In stock (kg)\n{material},500\n"


USES = "Item,Steel (kg)\nGate,4\nRail,2\n"


@pytest.mark.parametrize(
    "machine",
    ["Cheese vat", "Weld bay", "Pressure test", "Holding furnace", "Contract packing", "Batch oven"],
)
def test_a_machine_needs_no_list_to_keep_its_times(machine):
    assert_plant(taken(wide(machine), stock()), plant(machine))
    assert_plant(taken(RANGE, titled(machine), USES, stock()), plant(machine))


@pytest.mark.parametrize(
    "machine", ["Stock prep", "Last making", "Hold tank", "Demand valve test", "Press 100 t"]
)
def test_a_list_of_machines_vouches_for_any_name(machine):
    hours = f"Machine,Hours available\nSaw,10\n{machine},20\nPaint,5\n"
    for intake in taken(wide(machine), stock(), hours), taken(RANGE, titled(machine), USES, stock(), hours):
        assert not intake.open_questions
        shop = intake.project.shop
        assert shop.usage.tolist() == [[10, 6], [20, 9], [5, 3], [4, 2]]
        assert [limit.available for limit in shop.limits] == [600, 1200, 300, 500]


@pytest.mark.parametrize(
    "material", ["Card stock", "Upper leather", "Transfer film", "Master batch", "Old brass"]
)
def test_a_list_of_materials_vouches_for_any_name(material):
    assert_plant(taken(wide(material=material), stock(material)), plant(material=material))


def test_a_column_that_is_written_like_the_times_is_not_dismissed_by_a_word():
    for intake in taken(wide("Bin tipper"), stock()), taken(RANGE, titled("Bin tipper"), USES, stock()):
        (question,) = intake.open_questions
        assert question.text.startswith("This was not read: Bin tipper")


@pytest.mark.parametrize("machine", ["Old saw", "Gain test"])
def test_a_time_whose_name_speaks_of_the_past_or_of_money_is_a_question(machine):
    assert machine in taken(wide(machine), stock()).open_questions[0].text


def test_a_total_that_is_less_than_its_parts_is_a_question():
    table = wide("Total immersion").replace("10,20,5", "10,2,5")
    assert "Total immersion" in taken(table, stock()).open_questions[0].text
    assert not taken(wide("Total").replace("20,5", "15,5"), stock()).open_questions


def test_a_column_with_a_limit_at_its_foot_may_be_a_material():
    table = wide(material="Cap liners") + "Available,,,,,,,500\n"
    (question,) = taken(table).open_questions
    assert list(question.options) == ["use", "max"]
    assert_plant(taken(table).choosing({question.key: "use"}), plant(material="Cap liners"))


def test_a_foot_rest_is_not_what_is_left_over():
    assert_plant(taken(wide(product="Foot rest"), stock()), plant(product="Foot rest"))
