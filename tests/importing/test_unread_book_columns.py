"""A column that decides an order's quantity or money is read or asked about, whatever its heading."""

import pytest

from tests.importing.weeks import asked, imported, intake_of, rows

PARTS = "Part,Price,Material cost,Saw (min),Weld (min)\nGate,100,40,4,9\nPost,20,5,1,2\n"


def book_with(heading, first, second):
    return f"""\
Order no,Customer,Part,{heading},Due
A1,North,Gate,{first},2027-01-05
A2,South,Post,{second},2027-01-06
"""


@pytest.mark.parametrize("heading", ["No. off", "Number off", "No. reqd", "How many"])
def test_workshop_words_for_a_quantity(heading):
    intake = imported(Parts=PARTS, Orders=book_with(heading, 4, 30))
    assert rows(intake, "orders", "quantity") == [(4,), (30,)]


@pytest.mark.parametrize("heading", ["No. of sets", "Nr frames"])
def test_counts_under_a_heading_like_that_of_a_code_are_asked_about(heading):
    sheets = {"Parts": PARTS, "Orders": book_with(heading, 4, 30)}
    assert asked(**sheets) == ["quantity"]
    intake = imported({"quantity": heading}, **sheets)
    assert rows(intake, "orders", "quantity") == [(4,), (30,)]
    assert not intake.ledger.left_out


def test_numbers_of_drawings_are_no_quantities():
    assert asked(Parts=PARTS, Orders=book_with("Drawing no", 44710, 44802)) == []


@pytest.mark.parametrize("heading", ["Steel $", "Job materials $", "Bought in $"])
def test_money_that_is_too_little_for_the_value_of_a_line_may_be_a_cost(heading):
    book = f"""\
Job no,Customer,Product,Qty,Job price,{heading},Due,Saw hrs
J1,North,Gate,4,800,200,2027-01-05,2
J2,South,Post,10,300,50,2027-01-06,1
"""
    answers = {"job times": "job", "money": "line"}
    assert asked(answers, Jobs=book) == [f"cost {heading}"]
    for answer, prices in {"cost": [(150,), (25,)], "skip": [(200,), (30,)]}.items():
        assert rows(imported(answers | {f"cost {heading}": answer}, Jobs=book), "orders", "price") == prices


@pytest.mark.parametrize(("second_price", "first_choice"), [(90, "unit"), (85, "unit"), (420, "line")])
def test_a_price_that_does_not_grow_with_the_quantity_is_likeliest_for_a_unit(second_price, first_choice):
    book = f"""\
Job no,Customer,Product,Qty,Price,Due,Saw min each
J1,North,Gate,4,90,2027-01-05,20
J2,South,Gate,20,{second_price},2027-01-06,20
"""
    [question] = intake_of(Jobs=book).open_questions
    assert (question.name, next(iter(question.options))) == ("money", first_choice)


def test_an_italian_book_with_pieces_an_hour():
    parts = "Part,Price,Taglio (pezzi/ora)\nGate,100,4\nPost,20,10\n"
    book = "Order no,Part,Qty,Due,Stato\nA1,Gate,8,2027-01-05,Aperto\nA2,Post,5,2027-01-05,Evaso\n"
    intake = imported(Parts=parts, Orders=book)
    assert rows(intake, "orders", "quantity") == [(8,)]
    assert intake.project.shop.products[0].times == (0.25,)


def test_a_column_in_an_unknown_language_can_be_called_a_rate():
    parts = "Part,Price,Sorvaus (kpl/tunti)\nGate,100,4\nPost,20,10\n"
    sheets = {"Parts": parts, "Orders": book_with("Qty", 8, 5)}
    question = intake_of(**sheets).open_questions[0]
    assert "rate" in question.options
    intake = imported({question.name: "rate", "time unit": "hour"}, **sheets)
    assert [product.times for product in intake.project.shop.products] == [(0.25,), (0.1,)]
