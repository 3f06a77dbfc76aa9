"""Workbooks with Solver models, laid out as textbooks, courses and planners lay them out."""

import io

import xlsxwriter

from goalprog.importing.intake import take_in_all

RELATIONS = {"<=": 1, "=": 2, ">=": 3, "int": 4, "bin": 5, "dif": 6}


def solver(changing, objective, *constraints, sheet="Model", **settings):
    """Return Solver's names for a sheet. Each constraint is a left side, a relation and a right side."""
    names = {"adj": changing, "opt": objective, "typ": 1, "neg": 1, "num": len(constraints), **settings}
    for number, (left, relation, right) in enumerate(constraints, start=1):
        names |= {f"lhs{number}": left, f"rel{number}": RELATIONS[relation], f"rhs{number}": right}
    return {f"'{sheet}'!solver_{name}": formula for name, formula in names.items()}


def workbook(sheets, names=None, hidden=()):
    """Return an xlsx file. A cell is a value, a formula without a result, or a formula with its result."""
    if isinstance(sheets, list):
        sheets = {"Model": sheets}
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            if title in hidden:
                sheet.hide()
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, tuple):
                        sheet.write_formula(row, column, cell[0], None, cell[1])
                    elif cell == "=":
                        sheet.write_string(row, column, cell)
                    else:
                        sheet.write(row, column, cell)
        for name, formula in (names or {}).items():
            book.define_name(name, f"={formula}")
    return content.getvalue()


def imported(sheets, names=None, **choices):
    """Return the intake of a workbook, with choices by the names of their flags."""
    intake = take_in_all("plan", [("plan.xlsx", workbook(sheets, names))])
    return intake.choosing({f"--{name}": choice for name, choice in choices.items()})


def joinery(**changed):
    """Return a plain model of two products, with some of its cells replaced, such as D4="=B2*C2"."""
    rows = [
        [None, "Table", "Chair", "Used", None, "Available"],
        ["Make", 2, 3],
        ["Profit", 40, 15, "=SUMPRODUCT(B2:C2,B3:C3)"],
        ["Saw (h)", 2, 1, "=SUMPRODUCT(B2:C2,B4:C4)", "<=", 100],
        ["Oak (kg)", 5, 2, "=SUMPRODUCT(B2:C2,B5:C5)", "<=", 300],
    ]
    for address, cell in changed.items():
        row, column = int(address[1:]) - 1, ord(address[0]) - ord("A")
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [None] * (column + 1 - len(rows[row]))
        rows[row][column] = cell
    return rows


def joinery_names(*further, **settings):
    """Return the Solver model of `joinery`, with any further constraints."""
    return solver("B2:C2", "D3", ("D4:D5", "<=", "F4:F5"), *further, **settings)


_ = None

# Each has its sheets, its names, and the shop table that it comes to.
BOOKS = {
    "range names, and the amounts at the foot": (
        [
            ["Window works"],
            [_, _, "Doors", "Windows"],
            [_, "Profit per batch", 3000, 5000],
            [_, _, _, _, "Hours", _, "Hours"],
            [_, _, "Hours used per batch", _, "Used", _, "Available"],
            [_, "Plant 1", 1, 0, "=SUMPRODUCT(C6:D6,Batches)", "<=", 4],
            [_, "Plant 2", 0, 2, "=SUMPRODUCT(C7:D7,Batches)", "<=", 12],
            [_, "Plant 3", 3, 2, "=SUMPRODUCT(C8:D8,Batches)", "<=", 18],
            [_, _, _, _, _, _, "Total profit"],
            [_, "Batches produced", _, _, _, _, "=SUMPRODUCT(Profits,Batches)"],
        ],
        {"Batches": "Model!$C$10:$D$10", "Profits": "Model!$C$3:$D$3", "Spent": "Model!$E$6:$E$8"}
        | solver("Batches", "G10", ("Spent", "<=", "G6:G8")),
        "hour; product,income,time:Plant 1,time:Plant 2,time:Plant 3,min,max; Doors,3000,1,,3,,; "
        "Windows,5000,,2,2,,; available,,4,12,18,,",
    ),
    "terms written out, and revenue less costs": (
        [
            ["Wage per hour", 8],
            [_, "Basic", "Deluxe"],
            ["Price", 300, 450],
            ["Assembly hours", 5, 6],
            ["Number to make", 0, 0],
            [_, "<=", "<="],
            ["Most sales", 600, 1200],
            [],
            ["Revenue", "=B3*B5+C3*C5"],
            ["Assembly hours used", "=B4*B5+C4*C5", "<=", "=250*40"],
            ["Wages", "=B1*B10"],
            ["Profit", "=B9-B11-5000"],
        ],
        solver("B5,C5", "B12", ("B5:C5", "<=", "B7:C7"), ("B10", "<=", "D10"), ("B5:C5", "int", '"integer"')),
        "hour; product,income,time:Assembly,step,min,max; Basic,260,5,1,,600; Deluxe,402,6,1,,1200; "
        "available,,10000,,,",
    ),
    "products down, data on another sheet, and what is left": (
        {
            "Model": [
                ["Item", "Make", "Earns", "Kiln", "Clay"],
                ["Mug", 0, "=B2*VLOOKUP(A2,Data!A:D,2,FALSE)", "=B2*Data!C2", "=B2*Data!D2"],
                ["Bowl", 0, "=B3*VLOOKUP(A3,Data!A:D,2,FALSE)", "=B3*Data!C3", "=B3*Data!D3"],
                ["Total", _, "=SUM(C2:C3)", "=SUM(D2:D3)", "=SUM(E2:E3)"],
                ["Available", _, _, 2400, 120],
                ["Left", _, _, "=D5-D4", "=E5-E4"],
            ],
            "Data": [["Item", "Margin", "Kiln (min)", "Clay (kg)"], ["Mug", 4, 6, 0.3], ["Bowl", 5, 9, 0.5]],
        },
        solver("B2:B3", "C4", ("D6:E6", ">=", 0), ("B2", ">=", 20)),
        "minute; product,income,time:Kiln,use:Clay,min,max; Mug,4,6,0.3,20,; Bowl,5,9,0.5,,; "
        "available,,2400,120,,",
    ),
    "a blend at least cost": (
        [
            ["Ingredient", "Barley", "Soy"],
            ["Kilos", 0, 0, "=SUM(B2:C2)"],
            ["Cost", 0.2, 0.5, "=SUMPRODUCT(B2:C2,B3:C3)"],
            ["Protein", 0.1, 0.45, "=SUMPRODUCT(B2:C2,B4:C4)", ">=", "=20%*D2"],
            ["Batch", _, _, "=D2", "=", 100],
        ],
        solver("B2:C2", "D3", ("D4", ">=", "F4"), ("D5", "=", "F5"), typ=2),
        "time unit; product,income,use:Protein,use:Batch,min,max; Barley,-0.2,-0.1,1,,; Soy,-0.5,0.25,1,,; "
        "available,,,100,,; required,,0,100,,",
    ),
    "a matrix product, and minutes held against hours": (
        [
            [_, "Bolt", "Nut", "Hours used", "Hours available", _, _, "Make"],
            ["Lathe (min)", 3, 1.5, "=INDEX(MMULT(B2:C3,H2:H3),1)/60", 40, _, "Bolt", 0],
            ["Press (min)", 6, 12, "=INDEX(MMULT(B2:C3,H2:H3),2)/60", 80, _, "Nut", 0],
            ["Margin", 2, 1, "=SUMPRODUCT(B4:C4*TRANSPOSE(H2:H3))"],
        ],
        solver("H2:H3", "D4", ("D2:D3", "<=", "E2:E3")),
        "hour; product,income,time:Lathe,time:Press,min,max; Bolt,2,0.05,0.1,,; Nut,1,0.025,0.2,,; "
        "available,,40,80,,",
    ),
    "set-ups that binary cells switch": (
        [
            [_, "Shirts", "Shorts"],
            ["Make", 0, 0],
            ["Set up?", 0, 0],
            ["Margin", 6, 4],
            ["Rent", 200, 150],
            ["Sewing hours", 3, 2, "=SUMPRODUCT(B2:C2,B6:C6)+SUMPRODUCT(B3:C3,B7:C7)", "<=", 150],
            ["Threading", 1, 2],
            ["At most", "=40*B3", "=60*C3"],
            ["Profit", "=SUMPRODUCT(B2:C2,B4:C4)-SUMPRODUCT(B3:C3,B5:C5)"],
        ],
        solver(
            "B2:C3",
            "B9",
            ("D6", "<=", "F6"),
            ("B2:C2", "<=", "B8:C8"),
            ("B3:C3", "bin", "binary"),
            ("B2", ">=", "10*B3"),
        ),
        "hour; product,income,time:Sewing,setup:Sewing,setup cost,min lot,min,max; Shirts,6,3,1,200,10,,40; "
        "Shorts,4,2,2,150,,,60; available,,150,,,,,",
    ),
    "make or buy": (
        [
            [_, "Ring 1", "Ring 2"],
            ["Make", 0, 0],
            ["Buy", 0, 0],
            ["Cost to make", 50, 83],
            ["Cost to buy", 61, 97],
            ["Supplied", "=B2+B3", "=C2+C3"],
            ["Needed", 3000, 2000],
            ["Wiring hours", 2, 1.5, "=SUMPRODUCT(B2:C2,B8:C8)", 5000],
            ["Total cost", "=SUMPRODUCT(B2:C3,B4:C5)"],
        ],
        solver("B2:C3", "B9", ("B6:C6", ">=", "B7:C7"), ("D8", "<=", "E8"), typ=2),
        'hour; product,income,time:Wiring,use:Ring 1,use:Ring 2,min,max; "Make, Ring 1",-50,2,1,,,; '
        '"Make, Ring 2",-83,1.5,,1,,; "Buy, Ring 1",-61,,1,,,; "Buy, Ring 2",-97,,,1,,; available,,5000,,,,; '
        "required,,,3000,2000,,",
    ),
    "overtime that is bought, and demand as rows of the matrix": (
        [
            [_, "Gate", "Fence", "Overtime", "LHS", _, "RHS"],
            [_, "x1", "x2", "x3"],
            ["Solution", 0, 0, 0],
            ["Objective", 50, 40, -12, "=SUMPRODUCT(B3:D3,B4:D4)"],
            ["Bending", 2, 2, 0, "=SUMPRODUCT(B3:D3,B5:D5)", "<=", 100, "hours"],
            ["Welding", 3, 2, -1, "=SUMPRODUCT(B3:D3,B6:D6)", "<=", 130, "hours"],
            ["Demand for gates", 1, 0, 0, "=SUMPRODUCT(B3:D3,B7:D7)", "<=", 35],
        ],
        solver("B3:D3", "E4", ("E5:E7", "<=", "G5:G7")),
        "hour; product,income,time:Bending,use:Welding,min,max; Gate,50,2,3,,35; Fence,40,2,2,,; "
        "Overtime,-12,,-1,,; available,,100,130,,",
    ),
    "a list of cells, each with its label": (
        [
            ["Tables", 0],
            ["Chairs", 0],
            [],
            ["Profit", "=70*B1+50*B2"],
            ["Carpentry hours", "=4*B1+3*B2"],
            ["Painting minutes", "=120*B1+60*B2"],
            ["Chairs less four for each table", "=B2-4*B1"],
        ],
        solver("B1:B2", "B4", ("B5", "<=", 240), ("B6", "<=", 6000), ("B7", ">=", 0)),
        "hour; product,income,time:Carpentry,time:Painting,use:Chairs less four for each table,min,max; "
        "Tables,70,4,2,-4,,; Chairs,50,3,1,1,,; available,,240,100,,,; required,,,,0,,",
    ),
}
