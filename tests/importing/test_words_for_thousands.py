"""A demand that counts thousands, in words that are known and in words that are not."""

import pytest

from tests.importing.plants import assert_plant, taken

TABLE = "Product,Profit per 1000,Press (min per 1000),Max ({})\nCap,40,20,30\nLid,70,50,8\navailable,,600,"
PLANT = "product,income,time:Press,max\nCap,0.04,0.02,30000\nLid,0.07,0.05,8000\navailable,,600,"


@pytest.mark.parametrize("word", ["millares", "en millares", "milheiros", "migliaia", "miles de unidades"])
def test_a_known_word_is_read_at_once(word):
    assert_plant(taken(TABLE.format(word)), PLANT)


def test_an_unknown_word_is_not_taken_for_pieces():
    text = TABLE.format("thous")
    assert [question.name for question in taken(text).open_questions] == ["counted by"]
    assert_plant(taken(text, **{"counted by": "1000"}), PLANT)


def test_a_plant_whose_every_limit_dwarfs_the_demand_is_asked_about():
    text = "Product,Profit,Press (min),Oven (min),Max\nCap,4,0.02,0.01,30\nLid,7,0.05,0.02,8\n"
    assert [question.name for question in taken(text + "available,,600,500,").open_questions] == ["misread"]
    assert not taken(text + "available,,600,1,").open_questions
