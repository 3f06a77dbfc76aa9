import pytest

import goalprog
from models.plant.shop import Limit, Product, Shop

CLEAN = "product,income,time:Saw,time:Paint,use:Wood,max\nTable,40.5,2,1,5,\nShelf,9,1,3,1,70\n"
CLEAN += "available,,,,100,\n"
SHOP = Shop(
    (Product("Table", 40.5, (2, 1), (5,)), Product("Shelf", 9, (1, 3), (1,), maximum=70)),
    (Limit("Saw"), Limit("Paint")),
    (Limit("Wood", 100),),
)
LINES = CLEAN.splitlines()


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CLEAN.replace(",", separator) for separator in ("\t", ";", "|", " , ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n", "\n,,,\n")),
        "sep=~\n" + CLEAN.replace(",", "~"),
        "Plan, March; second try\nMade by:,Planning\n\n" + CLEAN,
        CLEAN.replace("product,income,time:", "PRODUCT,Income (€),Time: ").replace("available", "Available:"),
        CLEAN.replace("Table", "\u00a0Table\u200b "),
        "max,time:Saw,use:Wood,time:Paint,income,product\n,2,5,1,40.5,Table\n70,1,1,3,9,Shelf\n"
        ",,100,,,available",
        "\n".join("," + line.replace(",", ",,") for line in LINES),
        "\n".join(map(",".join, zip(*(line.split(",") for line in LINES), strict=True))),
    ],
)
def test_the_same_table_saved_another_way(read, content):
    assert (read(content).shop, read.notes) == (SHOP, "")


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (CLEAN + "Total,49.5,3,4,6,70", "Row 5 (Total) holds totals"),
        (CLEAN + "TOTAL:,1234,50,40,100,", "Row 5 (TOTAL:) holds totals"),
        (CLEAN + "Total furniture,49.5,3,4,6,", "Row 5 (Total furniture) holds totals"),
        (CLEAN + ",49.5,3,4,6,", "Row 5 holds totals"),
        (CLEAN + "Summe,,3,4,6,", "Row 5 (Summe) holds totals"),
        (CLEAN.replace("Shelf", "Subtotal,40.5,2,1,5,\nShelf"), "Row 3 (Subtotal) holds totals"),
        (CLEAN + "Source: finance", "Row 5 (Source: finance) is not a product"),
        (CLEAN.replace("Table", ",EUR,min,min,kg,\nTable"), "Row 2 (EUR) is not a product"),
        (CLEAN.replace("Shelf", LINES[0] + "\nShelf"), "Row 3 (product) is not a product"),
        (CLEAN.replace("available", "Capacity"), "Row 4 (Capacity) was read as the available amounts"),
        (CLEAN.replace("max", "max,Remark").replace("70", "70,new"), "Column G (Remark) was left out"),
        (f",{LINES[0]}\n0,{LINES[1]}\n1,{LINES[2]}\n2,{LINES[3]}", "Column A was left out"),
        (CLEAN.replace("1,5,\n", "1,5,,\n"), "Row 2 has more commas"),
    ],
)
def test_what_is_left_out_is_said(read, content, note):
    assert read(content).shop == SHOP and note in read.notes


@pytest.mark.parametrize("name", ["Total", "Total Care", "Dim sum"])
def test_a_product_taken_for_totals_is_kept_by_following_the_note(read, name):
    assert read(CLEAN + f"{name},49.5,3,4,6,").shop == SHOP and f"name it '{name}, with" in read.notes
    assert read(CLEAN + f"'{name},49.5,3,4,6,").shop.names == ("Table", "Shelf", name)


@pytest.mark.parametrize(
    "name", ["007", "NA", "1e3", "TRUE", "Total Care", "Bundle", "#1 bolt", "12,5", "Capacity"]
)
def test_a_product_may_have_any_name(read, name):
    assert read(CLEAN + f'"{name}",49.5,3,4,7,').shop.names == ("Table", "Shelf", name)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(
            ("cp1252", name)
            for name in ("Gâteau", "Größe Tür", "Mesa pequeña", "Blåbær Øl", "Oak m² 5 €", "Pão")
        ),
        *(("cp1250", name) for name in ("Stół", "Krzesło dębowe", "Židle dřevěná")),
        ("cp1251", "Стол"),
        ("cp1253", "Τραπέζι"),
        ("cp1254", "Şişe ağır"),  # noqa: RUF001
        ("gbk", "实木椅子"),
        ("cp932", "テーブル表"),
        ("cp949", "책상 의자"),
        ("mac-roman", "Crème brûlée"),
    ],
)
def test_code_pages(read, encoding, name):
    content = CLEAN.replace("Table", name).encode(encoding)
    assert read(content).shop.names[0] == name and "--encoding" in read.notes
    assert read(content, encoding=encoding).shop.names[0] == name and not read.notes


def test_utf8_with_one_letter_from_a_code_page(read):
    content = CLEAN.replace("Table", "Crème brûlée").encode().replace(b"Shelf", b"Caf\xe9")
    assert read(content).shop.names == ("Crème brûlée", "Café")


def test_all_faults_come_at_once(refusal):
    rows = [
        "A,1,two,1,,",
        "B,NaN,-1,1,,",
        "A,1,1,1,9,5",
        ",1,1,1,,",
        "C,,1,1e20,,",
        "available,3,5,,,",
        "required,,6,,,",
    ]
    assert refusal("\n".join(["product,income,time:X,time:Y,min,max", *rows])).splitlines() == [
        "Row 7 (available), column B (income): only machines and resources take a limit.",
        "Row 2 (A), column C (time:X): 'two' is not a number. Write it like 1250.5.",
        "Row 3 (B), column B (income): 'NaN' is not a number. Write it like 1250.5.",
        "Row 3 (B), column C (time:X): -1 is negative.",
        "Row 4 (A), column A (product): the name is used twice. Give each one a name of its own.",
        "Row 4 (A), column E (min): 9 is above the max of 5.",
        "Row 5, column A (product): the name is missing.",
        "Row 6 (C), column B (income): the cell is empty. Write 0 if it earns nothing.",
        "Row 6 (C), column D (time:Y): 1e+20 is beyond the largest number allowed, 1e+15.",
        "Row 8 (required), column C (time:X): 6 is required, but only 5 is available.",
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "The table is empty"),
        (LINES[0], "The table has no products"),
        (CLEAN.replace("use:Wood", "Wood"), "Column E (Wood) does not have a documented heading.\n"),
        (CLEAN.replace("use:Wood", "use_Wood"), "Should it be named use:Wood?"),
        ("product,income,time:Saw,time:Oil,Way\nA,1,1,1,Oil>Saw", "Column E (Way) does not have a"),
        (CLEAN.replace("70", "1,070"), "Column G has no heading"),
        (CLEAN.replace("time:Paint", "time:Saw"), "Row 1, column D (time:Saw): the name is used twice"),
        (CLEAN.replace("max", "income"), "there is a column for income already"),
        (CLEAN + "available,,,,200,", "Row 5 (available), column E (use:Wood): this limit is given twice"),
        (CLEAN.replace("40.5", "2026-05-04"), "2026-05-04 is a date"),
        ("product,A,B\nincome,1,x\ntime:X,1,1\ntime:Y,1,1", "Row 2 (income), column C (B): 'x' is not"),
        (CLEAN.replace("Table", '"Table') + "x" * 200_000, "Is a closing quote missing?"),
        ("<html><table></table></html>", "Save it as xlsx"),
        (bytes(range(256)), "Save it as xlsx"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(refusal, content, message):
    assert message in refusal(content)


def test_the_api_warns_of_what_it_leaves_out(tmp_path):
    (tmp_path / "shop.csv").write_text(CLEAN + "Total,49.5,3,4,6,70")
    with pytest.warns(UserWarning, match="holds totals"):
        assert goalprog.read_shop(tmp_path / "shop.csv") == SHOP
    for wrong in ({"decimal": ","}, {"encoding": "nonesuch"}, {"encoding": "utf-16"}, {"sheet": "A"}):
        with pytest.raises(goalprog.InputError):
            goalprog.read_shop(tmp_path / "shop.csv", **wrong)


def test_headings_of_ones_own_lead_to_the_import(refusal):
    """The advice used to be to rename the selling price to income, which counts revenue as profit."""
    message = refusal("product,Selling price,Unit cost,time:Saw\nTable,300,120,2")
    assert "Column B (Selling price) does not have a documented heading." in message
    assert "goalprog import FILE" in message and "named" not in message
