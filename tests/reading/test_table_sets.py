"""A plant as several tables: the files of a folder, the sheets of a workbook, or DataFrames."""

import csv
import io
import json
import math
from datetime import datetime

import pandas as pd
import pytest

import goalprog
from goalprog.api.arguments import dated_shop, shop_as_run
from goalprog.cli import main
from goalprog.importing.intake import take_in, take_in_all
from goalprog.presentation.exports import csv_archive, table_workbook
from goalprog.reading.opening import name_for_files, read_files, read_project
from goalprog.tables.columns import DUE
from goalprog.tables.from_shop import draft_of
from models.errors import InputError
from models.plant.orders import Changeover, Mode, Order
from models.plant.shop import Limit, Product, Shop
from tests.conftest import seeds
from tests.reference.detailed.plants import Size, mixed_plant
from tests.reference.spreadsheets import WORKBOOKS, Xml, ods, xlsx
from tests.tables.drafts import WEEK, spelled_out

NO_TIMES = (0, 0, 0)
GEAR = ((Mode(0, 2),), (Mode(2, 3, 15), Mode(1, 5, 0, 30)))
SHAFT = ((Mode(1, 4, 10),), (Mode(2, 1.5),), (Mode(1, 1),))
SHOP = Shop(
    (
        Product("Gear", 60, NO_TIMES, minimum=5, maximum=5, family="Steel", routing=GEAR),
        Product("Shaft", 90, NO_TIMES, maximum=30, family="Steel", lots=2, routing=SHAFT),
        Product("Cover", 40, NO_TIMES, maximum=0, routing=((Mode(2, 6),),)),
    ),
    (Limit("Saw"), Limit("Lathe", available=900, count=2), Limit("Mill", cost=0.5, set_for="Steel")),
    orders=(
        Order("A1", "Gear", 10, due=480, customer="North"),
        Order("Q1", "Cover", 25, due=900, release=60, price=45.5, is_firm=False, late_cost=2),
    ),
    changeovers=(
        Changeover("Steel", "Cover", 20),
        Changeover("Cover", "Steel", 35),
        Changeover("Cover", "*", 5, "Mill"),
    ),
)
WIDE = "product,income,time:Saw,time:Mill\nGear,5,1,2\navailable,,400,\n"
ORDER_HEADINGS = "order,product,quantity"
STEPS = "product,step,machine,time"


@pytest.fixture
def folder(tmp_path):
    """Write the week's folder, with some tables replaced, or left out for None."""

    def folder(base=WEEK, **tables):
        path = tmp_path / f"week {len(list(tmp_path.iterdir()))}"
        path.mkdir()
        for name, text in (base | tables).items():
            if text is not None:
                (path / f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return folder


def refusal_of(path, **options):
    with pytest.raises(InputError) as caught:
        read_project(path, **options)
    return str(caught.value)


def rows_of(text):
    def cell(text):
        return float(text) if text.replace(".", "").isdigit() else text or None

    return [[cell(text) for text in row] for row in csv.reader(text.splitlines())]


SHEETS = {name.capitalize(): rows_of(text) for name, text in WEEK.items()}


def test_a_folder(folder):
    project, notes = read_project(folder())
    assert (project.shop, project.shop_type, project.name, notes) == (SHOP, "job", "week 0", [])


@pytest.mark.parametrize("form", WORKBOOKS)
def test_a_workbook_with_titles_and_other_sheets(read, form):
    titled = {name: [["Week 2"], [], *rows] for name, rows in reversed(SHEETS.items())}
    content = WORKBOOKS[form]({"Quotes": [["product", "price"], ["Gear", 3]], **titled})
    assert read(content).shop == SHOP and not read.notes
    intake = take_in("week", content)
    assert intake.is_clear and (intake.project.shop, intake.project.shop_type) == (SHOP, "job")


def test_data_frames_and_single_files(folder):
    frames = {name: pd.read_csv(io.StringIO(text)) for name, text in WEEK.items()}
    products = frames.pop("products")
    assert goalprog.read_shop(products, **frames) == SHOP
    frames["orders"] = frames["orders"].set_index("order").assign(firm=[True, False])
    frames["operations"] = frames["operations"].set_index(["product", "step"])
    frames["machines"] = folder() / "machines.csv"
    assert goalprog.read_shop(products.set_index("product"), **frames) == SHOP
    assert goalprog.read_shop(folder(), orders=frames["orders"][:1]).orders == SHOP.orders[:1]
    assert goalprog.read_shop(folder(), orders=frames["orders"][:0]).orders == ()
    with pytest.raises(InputError, match=r"The orders table, row 3 \(Q1\), column C \(quantity\): -1 is neg"):
        goalprog.read_shop(folder(), orders=frames["orders"].assign(quantity=[1, -1]))


def test_uploaded_files_with_the_names_that_downloads_get():
    files = [(f"Week 2 - {name.capitalize()} (1).csv", text.encode()) for name, text in WEEK.items()]
    intake = take_in_all("", [*files, ("notes.csv", b"a,b\n1,2\n")])
    assert intake.is_clear and intake.project.shop == SHOP
    assert [note.split(":")[1] for note in intake.notes] == [" notes.csv"]


@seeds(6)
def test_what_is_exported_reads_back(read, seed):
    shop = mixed_plant(seed, ("job", "flow")[seed % 2], Size(4, 3, 5), without=())
    for export in (table_workbook, csv_archive):
        assert spelled_out(read(export(draft_of(shop), "minute")).shop) == spelled_out(shop)


def test_other_spellings_units_and_encodings(folder):
    operations = (
        "Item;Step;Work centre;Run time (min/pc);Set-up [h];wait\n"
        "gear;20;MILL;3;0,25;-\nGear;10;saw;2;;\nGear;20;Lathe;5;;0:30\n\n"
        "Shaft;10;Lathe;4;10 min;\nShaft;20;Mill;1,5;;\nShaft;30;Lathe;60 s;;\nCover;10;Mill;6;;\n"
    )
    machines = "Machine,Count,Available (h),Cost (€/h),set_for\nSaw\nLathe,2,15\nMill,-,,30,steel\n"
    orders = (
        "Order no.\tProduct\tQty\tDue (h)\tRelease\tPrice\tFirm?\tLate cost per hour\tCustomer\n"
        "A1\tGear\t10 pcs\t8\t-\t-\tYes\t-\tNorth\nQ1\tCover\t25\t15\t60 min\t€45.50\tQuote\t120\t\n"
        "Total\t\t35\nPrinted on Monday\n"
    )
    path = folder(operations=operations, machines=machines.encode("cp1252"), orders=orders.encode("utf-16"))
    project, notes = read_project(path)
    assert project.shop == SHOP and (project.units.time, project.units.currency) == ("minute", "€")
    assert "orders.csv, row 4 (Total) holds totals and was left out." in notes
    assert "orders.csv, row 5 (Printed on Monday) was left out." in notes


def test_a_row_of_units_below_the_headings(folder):
    operations = f"{STEPS},setup\n,,,min/pc,(h)\nGear,1,Saw,2,0.5\n"
    project, notes = read_project(folder({}, products="product,income\nGear,1\n", operations=operations))
    assert project.units.time == "minute" and project.shop.products[0].routing == ((Mode(0, 2, 30),),)
    assert not any("left out" in note for note in notes)


def test_one_table_settles_the_decimal_mark_of_its_like(folder):
    base = {"products": "product;income;time:Saw\nGear;2,5;1\n"}
    orders = "order;product;quantity\nA;Gear;1.250\n"
    assert read_project(folder(base, orders=orders))[0].shop.orders[0].quantity == 1250
    assert "orders.csv, row 2 (A), column C (quantity): '1.250' is" in refusal_of(
        folder(products=WIDE, base={}, orders=orders)
    )


def test_hours_of_capacity_do_not_make_the_work_hours(folder):
    path = folder(machines="machine,available (h)\nLathe,15\n")
    assert "has no unit, while another table's times are in hours. Say which with --time-unit" in refusal_of(
        path
    )
    assert Limit("Lathe", available=900) in read_project(path, time_unit="minute")[0].shop.machines


@pytest.mark.parametrize(
    "grid",
    [
        "from \\ to,Steel,Cover\nSteel,-,20\nCover,35,x\n",
        "Washing\n\n,Cover,Steel\nSteel,20,\nCover,,35\n",
        "from,Steel,Cover,Total,Remarks\nSteel,,20,20,checked\nCover,35,,35,\nTotal,35,20,55,\n",
        "To / From,Steel,Cover\nCover,20,\nSteel,,35\n",
        "machine,from,Steel,Cover\n*,Steel,,20\n,Cover,35,\n",
    ],
)
def test_changeovers_as_a_grid(folder, read, grid):
    assert read_project(folder(changeovers=grid))[0].shop.changeovers == SHOP.changeovers[:2]
    assert read(xlsx(SHEETS | {"Changeovers": rows_of(grid)})).shop.changeovers == SHOP.changeovers[:2]


def test_a_grid_beside_a_shop_table_alone(read):
    sheets = {"Plan": rows_of(f"{WIDE}Cog,1,1,1"), "Changeovers": [[None, "Gear", "Cog"], ["Gear", None, 4]]}
    assert read(xlsx(sheets)).shop.changeovers == (Changeover("Gear", "Cog", 4),)


def test_a_grid_as_a_data_frame_and_with_a_unit(folder):
    grid = pd.DataFrame({"Steel": [None, 35], "Cover": [20, None]}, index=["Steel", "Cover"])
    assert goalprog.read_shop(folder(), changeovers=grid).changeovers == SHOP.changeovers[:2]
    path = folder(changeovers="From \\ To (h),Cover\nSteel,0.5\n")
    assert read_project(path, time_unit="minute")[0].shop.changeovers == (Changeover("Steel", "Cover", 30),)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (["13/01/2027", "05/01/2027 16:00"], ["2027-01-13", "2027-01-05 16:00"]),
        (["1/13/27", "1/5/27"], ["2027-01-13", "2027-01-05"]),
        (["2027-01-13 00:00:00", "2027-01-05 23:59:59"], ["2027-01-13", "2027-01-05 23:59"]),
        (["1/13/2027 12:00 AM", "1/5/2027 12:00 AM"], ["2027-01-13", "2027-01-05"]),
        (["2027-01-13 00:00", "2027-01-05 08:00"], ["2027-01-13 00:00", "2027-01-05 08:00"]),
        (["13-Jan-27", "20270105"], ["13-Jan-2027", "2027-01-05"]),
        (["13 Jan", "Fri 16:00"], ["13 Jan", "Fri 16:00"]),
    ],
)
def test_dates_as_programs_export_them(folder, typed, meant):
    orders = f"{ORDER_HEADINGS},due\nA,Gear,1,{typed[0]}\nB,Gear,1,{typed[1]}\n"
    assert list(read_project(folder(orders=orders))[0].draft[DUE]) == meant


def test_date_cells_keep_their_time_of_day(read):
    """The time of day of an ods cell used to be dropped."""
    headings = ["order", "product", "quantity", "due"]
    cell = Xml('<table:table-cell office:value-type="date" office:date-value="2027-01-05T09:30:00"/>')
    for write, due in ((ods, cell), (xlsx, datetime(2027, 1, 5, 9, 30))):
        project = read(write(SHEETS | {"Orders": [headings, [1001, "Gear", 1, due]]}))
        assert (project.draft.names("orders"), project.draft[DUE]) == (("1001",), ("2027-01-05 09:30",))


def test_python_dates_the_orders_by_the_calendar_of_each_question(folder):
    due = pd.to_datetime(["2027-01-05", "2027-01-05 09:00"], format="ISO8601")
    orders = pd.DataFrame({"order": ["A", "B"], "product": "Gear", "quantity": 1, "due": due})
    shop = goalprog.read_shop(folder(), orders=orders, time_unit="minute")
    dated, _ = dated_shop(shop, "2027-01-04 07:00", "Mon-Fri 07:00-15:00", [])
    assert [order.due for order in dated.orders] == [960, 600]
    with pytest.raises(InputError, match="the plant needs a start"):
        goalprog.frontier(shop)


def test_a_name_merged_over_a_products_steps(read):
    def merge(sheet):
        if sheet.title == "Operations":
            sheet.merge_cells("A2:A4")

    assert read(xlsx(SHEETS, merge)).shop == SHOP


def test_a_long_sheet_is_read_to_its_end(read):
    orders = [["order", "product", "quantity"], *([f"A{number}", "Gear", 1] for number in range(100))]
    assert len(read(xlsx(SHEETS | {"Orders": orders})).shop.orders) == 100


def test_with_orders_only_a_stated_no_limit_is_none(folder):
    products = "product,price,min,max\nGear,1,5,\nShaft,1,,unlimited\nCover,1,,\n"
    shop = read_project(folder(products=products, machines=None, changeovers=None))[0].shop
    assert shop.maximums.tolist() == [5, math.inf, 0]


def test_a_table_of_machines_alone_leaves_a_plant_plain(folder, read):
    project, _ = read_project(
        folder({}, products=WIDE, machines="machine,count,available\nmill,2,\nSaw,,400\n")
    )
    assert not project.shop.is_detailed and project.shop_type == "flow"
    assert project.shop.fingerprint == read(f"{WIDE}machines,,,2\n").shop.fingerprint


def test_machines_go_in_the_order_of_the_work(folder):
    steps = f"{STEPS}\nGear,2,Line 10,1\nGear,2,Line 2,1\nGear,1,Mixer,1\n"
    path = folder({}, products="product,income\nGear,1\n", operations=steps)
    assert read_project(path)[0].draft.machines == ("Mixer", "Line 2", "Line 10")


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Orders", [["Order no", "Product", "Qty"], ["A", "Gear", 5]]),
        ("Orders", [["Customer", "Note"], ["North", "Call"]]),
        ("Machines", [["Machine", "Hours", "Serial"], ["Press", 40, "X1"]]),
        ("Operations", [["Machine", "Minutes"], ["Saw", 3]]),
        ("Changeovers", [["Week", "Count"], [1, 4]]),
        ("Changeovers", [["From", "Red", "Blue"], ["Red", 0, 4], ["Blue", 9, 0]]),
        ("Downtime", [["Week", "Hours"], [1, 4]]),
    ],
)
def test_a_sheet_that_only_has_such_a_name_is_left_out(read, name, rows):
    plain = read(WIDE).shop
    assert read(xlsx({name: rows, "Plan": rows_of(WIDE)})).shop == plain
    assert name == "Downtime" or f"Sheet '{name}' was left out" in read.notes
    assert read(xlsx({name: rows_of(WIDE), "Notes": [["None"]]})).shop == plain and not read.notes


FAULTS = [
    (
        "orders",
        f"{ORDER_HEADINGS}\nA,Gaer,1",
        "orders.csv, row 2 (A), column B (product): there is no product",
    ),
    ("orders", f"{ORDER_HEADINGS}\nA,Gears,1", "'Gears' in the products table. Is it Gear?"),
    ("orders", f"{ORDER_HEADINGS}\nA,Gear,1\n\nA,Gear,2", "a name of its own. The other is in row 2."),
    ("orders", f"{ORDER_HEADINGS}\n*,Gear,1", "* stands for any order"),
    ("orders", f"{ORDER_HEADINGS}\nA,Gear,0", "a quantity must be above 0"),
    ("orders", f"{ORDER_HEADINGS}\nA,Gear,", "column C (quantity): the cell is empty"),
    ("orders", f"{ORDER_HEADINGS},due,release\nA,Gear,1,50,60", "(due): 50 is before the release, 60."),
    ("orders", f"{ORDER_HEADINGS},due,release\nA,Gear,1,2027-01-05,6.1.2027", "is before the release"),
    ("orders", f"{ORDER_HEADINGS},due\nA,Gear,1,05/01/2027", "could be Tue 5 Jan 2027 or Sat 1 May 2027"),
    ("orders", f"{ORDER_HEADINGS},due\nA,Gear,1,asap", "'asap' is not a date"),
    ("orders", f"{ORDER_HEADINGS},due\nA,Gear,1,16:00", "'16:00' is not a date"),
    ("orders", f"{ORDER_HEADINGS},due (week)\nA,Gear,1,2", "'week' is no unit that goalprog knows"),
    ("orders", f"{ORDER_HEADINGS},due\nA,Gear,1,8 h", "the times name no unit"),
    ("orders", f"{ORDER_HEADINGS},firm\nA,Gear,1,maybe", "'maybe' is not yes or no"),
    ("orders", f"{ORDER_HEADINGS},price,price\nA,Gear,1,2,3", "there is a column for price already"),
    ("orders", f"{ORDER_HEADINGS},price,late cost ($)\nA,Gear,1,€2,3", "this is not in €"),
    ("orders", "order,product\nA,Gear", "orders.csv has no column quantity. A table of orders has"),
    ("orders", "", "orders.csv: The table is empty. A table of orders has"),
    ("operations", f"{STEPS}\nGear,10,,1", "row 2 (Gear), column C (machine): the step has no machine"),
    ("operations", f"{STEPS}\nGear,10,Saw,", "Write 0 if the step takes no time"),
    ("operations", f"{STEPS}\nGear,,Saw,1", "Number a product's steps"),
    ("operations", f"{STEPS}\nGear,1,Saw,1\nGear,1,saw,2", "Saw is named twice for step 1"),
    ("operations", f"{STEPS} (pcs/h)\nGear,1,Saw,60", "this is a rate"),
    ("operations", f"{STEPS} (min/100 pcs)\nGear,1,Saw,60", "the time for 100 units"),
    ("operations", f"{STEPS} per batch\nGear,1,Saw,60", "a time per batch"),
    ("changeovers", "from,to,time\nSteel,Brass,5", "column B (to): no product has the family 'Brass'"),
    ("changeovers", "from,to,time\nGear,Cover,5", "'Gear' is a product. Name its family, Steel."),
    ("changeovers", "from,to,time,machine\n*,*,5,Oven", "there is no machine 'Oven'"),
    ("changeovers", "from,to,time\n*,Cover,5\n*,cover,6", "is given as 5 and as 6. Keep one of them."),
    ("changeovers", "from,Steel,Brass\nSteel,1,2", "row 1, column C (Brass): no product has the family"),
    ("changeovers", "from,Steel,Cover\nSteel,1,soon", "row 2 (Steel), column C (Cover): 'soon' is not a"),
    ("machines", "machine,count\nLathes,2", "no step uses this machine. Is it Lathe?"),
    (
        "machines",
        "machine,count\nLathe,2\nlathe,3",
        "row 3 (lathe), column A (machine): this machine is in row 2",
    ),
    (
        "machines",
        "machine,count\nLathe,2.5",
        "machines.csv, row 2 (Lathe), column B (count): 2.5 is not a whole",
    ),
    ("machines", "machine,set for\nMill,Brass", "(set for): no product has the family 'Brass'"),
    ("machines", "machine,hours\nMill,40", "(hours): 40 does not say when the machine works."),
    ("downtime", "machine,from,to\nMil,1,2", "downtime.csv, row 2 (Mil), column A (machine): there is no"),
    ("products", WEEK["products"].replace(",2\n", ",21\n"), "(lots): 21 is not a whole number from 1 to 20"),
    ("products", None, "has no products.csv"),
    ("orders", ORDER_HEADINGS + "\nA,Gear,1" * 2001, "has 2,001 rows; goalprog takes at most 2,000."),
    ("operations", STEPS + "\nGear,1,Saw,1" * 20_001, "has 20,001 rows; goalprog takes at most 20,000."),
]


@pytest.mark.parametrize(("table", "text", "message"), FAULTS, ids=[message for _, _, message in FAULTS])
def test_a_fault_names_its_table_row_and_cause(folder, table, text, message):
    assert message in refusal_of(folder(**{table: text}))


def test_a_fact_that_two_tables_state_differently_names_both_cells(folder):
    assert refusal_of(folder({}, products=WIDE, machines="machine,available\nSaw,300\n")) == (
        "machines.csv, row 2 (Saw), column B (available): this says 300, but "
        "products.csv, row 3 (available), column C (time:Saw) says 400. Keep one of them."
    )


def test_a_late_cost_per_day_is_not_spread_over_24_hours(folder):
    path = folder(orders=f"{ORDER_HEADINGS},due,late cost per day\nA,Gear,1,5,240\n")
    assert "Give the cost per hour" in refusal_of(path, time_unit="minute")


def test_a_faulty_upload_keeps_every_row():
    tables = WEEK | {"orders": f"{ORDER_HEADINGS}\nA,Nut,many\nB,Gear,2\n"}
    intake = take_in_all("", [(f"{name}.csv", text.encode()) for name, text in tables.items()])
    assert len(intake.ledger.faults) == 2 and not intake.is_clear
    assert intake.draft.rows_of(intake.draft.keys("orders")) == [("A", "Nut", "many"), ("B", "Gear", 2)]


def test_an_upload_is_not_opened_with_a_fault_that_the_editor_would_not_show():
    tables = WEEK | {"machines": "machine,count\nMill,1\nMill,2\n"}
    ledger = take_in_all("", [(f"{name}.csv", text.encode()) for name, text in tables.items()]).ledger
    assert not ledger.faults and "Give it one row." in ledger.obstacles[0]


def test_what_is_doubtful_is_noted(folder):
    path = folder(
        operations=WEEK["operations"]
        .replace("Shaft,30,Lathe", "Shaft,30,Lath")
        .replace("Cover,10,Mill,6,,", ""),
        machines="machine,serial\nLathe,X1\nOven,X2\n",
        stock="a\n1\n",
    )
    notes = "\n".join(read_project(path)[1])
    for part in (
        "stock.csv",
        "(serial)",
        "Is it Lathe?",
        "(Oven), column A (machine): no step",
        "at once: Cover",
    ):
        assert part in notes
    assert "give their folder instead" in refusal_of(path / "products.csv")


def test_the_import_writes_every_table(folder, tmp_path, capsys):
    source = folder()
    for name in ("plant.xlsx", "plant.json", "tables"):
        assert main(["import", str(source), "--time-unit=minute", f"--output={tmp_path / name}"]) == 0
        project, _ = read_project(tmp_path / name)
        assert (project.shop, project.shop_type, project.units.time) == (SHOP, "job", "minute")
    capsys.readouterr()
    assert main(["import", *map(str, source.iterdir())]) == 0
    assert take_in("", capsys.readouterr().out.encode()).shop == SHOP
    for output in (tmp_path / "plant.csv", source, source / "orders.csv"):
        assert main(["import", str(source), f"--output={output}"]) == 2


def test_the_command_plans_a_folder_with_dates_and_a_goal_on_lateness(folder, capsys):
    # Each order takes 5 hours on the one saw, and Monday has 8. The later one ends on Tuesday at 09:00.
    orders = f"{ORDER_HEADINGS},due,late cost\nA,Gear,5,4 Jan,1\nB,Gear,5,4 Jan,2\n"
    path = folder(
        {}, products="product,income\nGear,100\n", operations=f"{STEPS} (h)\nGear,1,Saw,1", orders=orders
    )
    command = ["solve", str(path), "--income=1", "--makespan=99", "--json", "--effort=1"]
    assert main(command) == 2 and "the plant needs a start" in capsys.readouterr().err
    command += ["--start=2027-01-04 07:00", "--hours=Mon-Fri 07:00-15:00"]
    assert main([*command, "--goal=lateness:A<=0", "--goal=lateness:*<=2"]) == 0
    plan = json.loads(capsys.readouterr().out)
    assert {order["order"]: order["late"] for order in plan["orders"]} == {"A": 0, "B": 2}
    assert [goal["value"] for goal in plan["goals"]] == [0, 2] and plan["income"] == 996
    assert main([*command, "--goal=lateness:C<=0"]) == 2


def test_a_folder_gives_the_app_its_files_and_its_name(folder):
    files, _ = read_files(folder())
    intake = take_in_all(name_for_files([name for name, _ in files]), files)
    assert (intake.project.name, intake.project.shop) == ("week 0", SHOP)


def test_a_shop_with_routings_that_was_built_by_hand_is_a_job_shop():
    assert shop_as_run(SHOP, None, None).name == "job"
