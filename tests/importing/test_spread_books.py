"""Order books whose facts are spread over several tables, remarks and formats."""

import io

import pytest
import xlsxwriter

from goalprog.importing.intake import take_in_all
from goalprog.importing.ledger import flag_key
from tests.importing.weeks import MONDAY, asked, imported, intake_of, rows

PARTS = "Part,Price,Material cost,Saw (min),Weld (min)\nGate,100,40,4,9\nPost,20,5,1,2\n"
COSTS = "Part,Material cost,Saw (min),Weld (min)\nGate,40,4,9\nPost,5,1,2\n"


def book(heading="", first="", second="", third=""):
    """Return three orders, with one further column if it has a heading."""
    lines = [
        "Order,Customer,Part,Qty,Due",
        "SO101,North,Gate,10,2027-01-08",
        "SO102,South,Post,50,2027-01-08",
        "SO103,North,Post,20,2027-01-11",
    ]
    if heading:
        lines = [f"{line},{cell}" for line, cell in zip(lines, (heading, first, second, third), strict=True)]
    return "\n".join(lines) + "\n"


def quantities(intake):
    return dict(rows(intake, "orders", "order", "quantity"))


def prices(intake):
    return [price for (price,) in rows(intake, "orders", "price")]


def styled(sheets, style_of):
    """Return the intake of a workbook of these CSV texts, in which `style_of` gives each cell a format."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_numbers": True}) as workbook:
        for name, text in sheets.items():
            sheet = workbook.add_worksheet(name)
            for row, line in enumerate(text.splitlines()):
                sheet.write_row(row, 0, line.split(","), workbook.add_format(style_of(name, row)))
    return take_in_all("Plant", [("week.xlsx", content.getvalue())]).with_calendar(MONDAY)


def test_products_are_found_by_their_names_whatever_the_trade_calls_them():
    specs = "Spec,Variable cost,Saw (pcs/h),Weld (pcs/h)\nG1,40,15,6\nP2,5,60,30\n"
    orders = (
        "Contract,Customer,Spec,Qty,£/pc,Due\nC-1,North,G1,10,90,2027-01-08\nC-2,South,P2,5,9,2027-01-08\n"
    )
    intake = imported(Specs=specs, Book=orders)
    assert rows(intake, "orders", "order", "product", "price") == [("C-1", "G1", 90), ("C-2", "P2", 9)]


def test_the_heads_of_orders_give_their_lines_a_status_a_customer_and_a_date():
    heads = (
        "order_no,customer,status,due_date\n701,North,Approved,2027-01-08\n702,South,Cancelled,2027-01-09\n"
    )
    lines = "order_no,line,part,qty\n701,1,Gate,10\n701,2,Post,4\n702,1,Post,50\n"
    assert rows(imported(Parts=PARTS, Heads=heads, Lines=lines), "orders", "order", "customer", "due") == [
        ("701/1", "North", "2027-01-08"),
        ("701/2", "North", "2027-01-08"),
    ]


def test_a_list_of_prices_by_customer_prices_their_orders():
    agreed = "Customer,Part,Price\nNorth,Gate,95\nNorth,Post,18\nSouth,Gate,99\n"
    assert prices(imported(Parts=PARTS, Orders=book(), Agreed=agreed)) == [95, None, 18]


def test_each_quantity_below_a_date_is_an_order():
    calls = "Customer,Part,2027-01-08,2027-01-15,Total\nNorth,Gate,10,12,22\nSouth,Post,,{},50\n"
    assert rows(imported(Parts=PARTS, Calls=calls.format(50)), "orders", "product", "quantity", "due") == [
        ("Gate", 10, "2027-01-08"),
        ("Gate", 12, "2027-01-15"),
        ("Post", 50, "2027-01-15"),
    ]
    (fault,) = intake_of(Parts=PARTS, Calls=calls.format("lots!")).ledger.faults
    assert "row 3" in fault and "2027-01-15" in fault


@pytest.mark.parametrize(
    "sheets",
    [
        {"Orders": book("Sts", 20, 80, 20), "Codes": "Sts,Meaning\n20,Confirmed\n80,Fully delivered\n"},
        {"Orders": book("Status", "W", "Z", "W") + "\nW = in progress; Z = closed (not made up)\n"},
        {"Orders": book("St.", "OPEN", "CANC", "PART")},
        {"Orders": book("Info", "", "CANCELLED 29/9", "")},
    ],
)
def test_statuses_in_codes_are_read_as_the_files_explain_them(sheets):
    assert list(quantities(imported(Parts=PARTS, **sheets))) == ["SO101", "SO103"]


@pytest.mark.parametrize(
    ("sheets", "question"),
    [
        ({"Orders": book("Invoice no", "", 88123, "")}, "status Invoice no"),
        ({"Orders": book("Delivery note", "-", "DN-12", "")}, "status Delivery note"),
        ({"Orders": book("Invoice date", "", "2027-01-02", "")}, "status Invoice date"),
        ({"Orders": book(), "Cancelled": "Order,Why\nSO102,too dear\n"}, "orders in Cancelled.csv"),
        ({"Orders": book(), "Accounts": "Customer,On stop\nNorth,no\nSouth,yes\n"}, "orders in Accounts.csv"),
        ({"Orders": book() + "\nSO102 is on hold until they pay\n"}, "orders in A remark"),
    ],
)
def test_a_sign_that_an_order_is_over_is_a_question(sheets, question):
    assert asked(Parts=PARTS, **sheets) == [question]
    assert list(quantities(imported({question: "skip"}, Parts=PARTS, **sheets))) == ["SO101", "SO103"]
    assert len(quantities(imported({question: "firm"}, Parts=PARTS, **sheets))) == 3


@pytest.mark.parametrize(("remark", "rest"), [("20 already delivered", 30), ("reduced to 35 on 2/1", 35)])
def test_a_remark_with_another_quantity_is_a_question(remark, rest):
    sheets = {"Parts": PARTS, "Orders": book("Notes", "ring 2 days ahead", remark, "")}
    assert asked(**sheets) == ["quantity of SO102"]
    assert quantities(imported({"quantity of SO102": "remark"}, **sheets))["SO102"] == rest


def test_deliveries_go_to_the_line_of_their_product():
    orders = "Order,Part,Qty,Due\nSO101,Gate,10,2027-01-08\nSO101,Post,50,2027-01-08\n"
    log = "Note,Order,Part,Delivered\nD1,SO101,Post,15\nD2,SO101,Post,5\nD3,SO099,Gate,5\n"
    intake = imported({"Delivered": "delivered"}, Parts=PARTS, Orders=orders, Log=log)
    assert quantities(intake) == {"SO101/1": 10, "SO101/2": 30}


def test_a_line_that_is_struck_through_is_left_out():
    intake = styled({"Parts": PARTS, "Orders": book()}, lambda *at: {"font_strikeout": at == ("Orders", 2)})
    assert list(quantities(intake)) == ["SO101", "SO103"]
    assert len(quantities(intake.choosing({flag_key("struck"): "read"}))) == 3


def test_a_basis_in_words_holds_for_its_own_line():
    orders = book("Price,Per", "100,each", "2000,per 100", "19000,M")
    assert prices(imported(Parts=PARTS, Orders=orders)) == [100, 20, 19]


@pytest.mark.parametrize(
    ("parts", "cells", "answer", "expected"),
    [
        (PARTS, (95, 1900, 21), "orders per 100", [95, 19, 21]),
        (PARTS, (1140, 228, 252), "orders per 12", [95, 19, 21]),
        (COSTS, (9500, 1900, 2100), "orders per 100", [95, 19, 21]),
        (PARTS.replace("Material cost", "Margin"), (9500, 1900, 2100), "orders per 100", [35, 4, 6]),
        (
            "Part,Price,Units/case,Saw (min)\nGate,100,4,4\nPost,20,25,1\n",
            (380, 475, 525),
            "orders per Units/case",
            [95, 19, 21],
        ),
    ],
)
def test_prices_on_another_basis_are_a_question(parts, cells, answer, expected):
    sheets = {"Parts": parts, "Orders": book("Unit price", *cells)}
    question = intake_of(**sheets).open_questions[0]
    assert (question.name, next(iter(question.options))) == ("order prices", answer)
    assert prices(intake_of({"order prices": answer}, **sheets)) == expected


def test_orders_in_another_currency_take_the_rate_that_the_user_confirms():
    sheets = {
        "Parts": PARTS.replace("Price", "Price £"),
        "Orders": book("Unit price,Currency", "100,GBP", "25,EUR", "20,GBP"),
        "Rates": "Currency,Per pound\nEUR,1.25\n",
    }
    (question,) = intake_of(**sheets).open_questions
    assert (question.name, list(question.options)) == ("rate of EUR", ["0.8", "1.25", "1"])
    assert prices(imported({"rate of EUR": "0.84"}, **sheets)) == [100, 21, 20]
    assert intake_of({"rate of EUR": "nan"}, **sheets).ledger.obstacles


@pytest.mark.parametrize(
    ("corner", "answers"), [("From \\ To (min)", []), ("From \\ To", ["changeover unit"])]
)
def test_a_format_for_pieces_does_not_spoil_changeovers(corner, answers):
    sheets = {"Parts": PARTS, "Orders": book(), "Changeovers": f"{corner},Gate,Post\nGate,0,15\nPost,30,0\n"}
    intake = styled(sheets, lambda name, _: {"num_format": '0.0 "pcs"' * (name == "Changeovers")})
    assert [question.name for question in intake.open_questions] == answers
    assert not intake.ledger.faults
    assert ("Post", "Gate", 30) in rows(intake, "changeovers", "from", "to", "time")


def test_a_machine_named_before_each_time_makes_a_routing():
    steps = "Part,Op 1,Op 1 min each,Op 2,Op 2 min each\nGate,Saw,4,Weld,9\nPost,Weld,2,Paint,3\n"
    intake = imported(Parts="Part,Price\nGate,100\nPost,20\n", Steps=steps, Orders=book())
    assert rows(intake, "products", "route") == [("Saw>Weld",), ("Weld>Paint",)]


def test_a_second_machine_after_or_is_a_choice():
    parts = "Part,Price,Mould on,Pcs/hr,Or mould on,Pcs/hr (alt)\nGate,9,P1,20,P2,10\nPost,2,P2,40,,\n"
    assert rows(imported(Parts=parts, Orders=book()), "operations", "product", "step", "machine") == [
        ("Gate", 1, "P1"),
        ("Gate", 1, "P2"),
        ("Post", 1, "P2"),
    ]
