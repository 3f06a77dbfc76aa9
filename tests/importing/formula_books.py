"""Workbooks whose formulas state a bakery's model in the ways that planners write them.

In all of them a loaf earns 2.5, a bun 1 and a cake 6. They take 6, 2 and 20 minutes of an oven that has 40
hours, and 0.5, 0.1 and 0.4 kg of 120 kg of flour. At most 200, 600 and 80 sell, and 30 loaves are promised.
"""

import re

from goalprog.importing.stated.book import Place
from goalprog.importing.stated.evaluator import Evaluator
from goalprog.importing.stated.sources import workbooks_of
from tests.importing.solver_books import imported

_ = None
_CELL = re.compile(r"(?<![A-Za-z])\$?([A-Z])\$?(\d+)")


def each(formula):
    """Return a formula for each of the columns B to D, in which # stands for the column."""
    return [formula.replace("#", column) for column in "BCD"]


def turned(sheets):
    """Return the sheets with rows and columns exchanged, in their formulas too."""

    def moved(cell):
        if isinstance(cell, str) and cell.startswith("="):
            return _CELL.sub(lambda at: f"{chr(64 + int(at[2]))}{ord(at[1]) - 64}", cell)
        return cell

    return {
        title: [
            [moved(row[column]) if column < len(row) else _ for row in rows]
            for column in range(max(map(len, rows)))
        ]
        for title, rows in sheets.items()
    }


def saved(sheets, **choices):
    """Return the intake of the sheets with the result of each formula, as a spreadsheet saves them."""
    evaluator = Evaluator(workbooks_of(imported(sheets).sources)[0].book, [])

    def with_result(cell, place):
        if isinstance(cell, str) and cell.startswith("="):
            return cell, evaluator.value(place)
        return cell

    return imported(
        {
            title: [
                [with_result(cell, Place(title, row, column)) for column, cell in enumerate(cells, 1)]
                for row, cells in enumerate(rows, 1)
            ]
            for title, rows in sheets.items()
        },
        **choices,
    )


NAMES = [_, "Loaf", "Bun", "Cake"]
BOUNDS = [["Max sales", 200, 600, 80], ["Promised", 30]]
TOP = [NAMES, ["Try", 100, 400, 40], ["Price", 4, 1.5, 10], ["Ingredients", 1.5, 0.5, 4]]
KEPT = ["Ours", *each("=#3-#4"), "=SUMPRODUCT(B2:D2,B5:D5)"]
OVEN = ["Oven (min)", 6, 2, 20, "=SUMPRODUCT(B2:D2,B6:D6)"]
FLOUR = ["Flour (kg)", 0.5, 0.1, 0.4, "=SUMPRODUCT(B2:D2,B7:D7)"]

PLANS = {
    "a test beside each total": {
        "Week": [
            *TOP,
            KEPT,
            [*OVEN, 2400, '=IF(E6>F6,"too much","ok")'],
            [*FLOUR, 120, '=IF(E7>F7,"too much","ok")'],
            *BOUNDS,
        ]
    },
    "what is left, and the rent": {
        "Week": [
            *TOP,
            KEPT,
            [*OVEN, 2400, "=F6-E6"],
            [*FLOUR, 120, "=F7-E7"],
            *BOUNDS,
            [],
            ["Rent", 300],
            ["After rent", "=E5-B11"],
        ]
    },
    "utilisation on another sheet": {
        "Week": [*TOP, KEPT, OVEN[:4], FLOUR[:4], *BOUNDS],
        "Load": [
            ["What", "Need", "Supply", "Full"],
            ["Oven hours", "=SUMPRODUCT(Week!B2:D2,Week!B6:D6)/60", 40, "=B2/C2"],
            ["Flour (kg)", "=SUMPRODUCT(Week!B2:D2,Week!B7:D7)", 120, "=B3/C3"],
        ],
    },
    "limits and demand by name on other sheets": {
        "Week": [*TOP, KEPT, OVEN, FLOUR],
        "Limits": [["Oven hours available", 40], ["Flour in stock (kg)", 120]],
        "Shops": [["Item", "Demand", "Promised"], ["Cake", 80], ["Loaf", 200, 30], ["Bun", 600]],
        "Last month": [["Item", "Sales"], ["Cake", 7], ["Loaf", 8], ["Bun", 9]],
    },
    "a profit after a share of the fixed costs": {
        "Week": [
            *TOP,
            ["Profit", *each("=#3-#4-#10"), "=SUMPRODUCT(B2:D2,B5:D5)"],
            [*OVEN, "<=", 2400],
            [*FLOUR, "<=", 120],
            *BOUNDS,
            ["Allocated overhead", 0.9, 0.2, 3],
        ]
    },
    "totals over the demand": {
        "Week": [
            [*NAMES, "Needs", "Capacity"],
            ["Demand", 200, 600, 80],
            *TOP[2:],
            KEPT[:4],
            [*OVEN, "=40*60"],
            [*FLOUR, 120],
            BOUNDS[1],
        ]
    },
    "each product's own totals": {
        "Week": [
            [*NAMES, "Total", "Available"],
            *TOP[1:],
            ["Oven (min)", 6, 2, 20],
            ["Flour (kg)", 0.5, 0.1, 0.4],
            ["Revenue", *each("=#2*#3"), "=SUM(B7:D7)"],
            ["Ingredient cost", *each("=#2*#4"), "=SUM(B8:D8)"],
            ["Gross profit", *each("=#7-#8"), "=SUM(B9:D9)"],
            ["Oven hours", *each("=#2*#5/60"), "=SUM(B10:D10)", 40],
            ["Flour needed (kg)", *each("=#2*#6"), "=SUM(B11:D11)", 120],
            *BOUNDS,
        ]
    },
    "a budget": {
        "Budget": [
            [*NAMES, "Bakery", "Capacity"],
            ["Volume (units)", 100, 400, 40, "=SUM(B2:D2)"],
            ["Turnover", 400, 600, 400, "=SUM(B3:D3)"],
            ["Ingredients", 150, 200, 160, "=SUM(B4:D4)"],
            ["Fixed costs", 70, 90, 50, "=SUM(B5:D5)"],
            ["Result", *each("=#3-#4-#5"), "=SUM(B6:D6)"],
            ["Oven minutes", 600, 800, 800, "=SUM(B7:D7)", 2400],
            ["Flour (kg)", 50, 40, 16, "=SUM(B8:D8)", 120],
            *BOUNDS,
        ]
    },
    "in a language that the import does not know": {
        "Settimana": [
            [*NAMES, "Totale", "Tetto", "Resto"],
            ["Prova", 100, 400, 40],
            ["Prezzo", 4, 1.5, 10],
            ["Spese", 1.5, 0.5, 4],
            ["Guadagno", *KEPT[1:]],
            ["Forno (min)", *OVEN[1:], 2400, "=F6-E6"],
            ["Farina (kg)", *FLOUR[1:], 120, "=F7-E7"],
            ["Vendibili", 200, 600, 80],
            ["Impegni", 30, 0, 0],
        ]
    },
}

WORK = [["Oven (min)", 6, 2, 20], ["Flour (kg)", 0.5, 0.1, 0.4], *BOUNDS]
LIMITS = [["Resource", "Available", "Unit"], ["Oven", 40, "hours"], ["Flour", 120, "kg"]]
PRODUCTS = ["Product", *NAMES[1:]]

CHAINS = {
    "a margin that is called anything": [PRODUCTS, *TOP[2:], ["What stays", *each("=#2-#3")], *WORK],
    "a discount, a subtotal and a full cost": [
        PRODUCTS,
        ["List price", 5, 1.875, 12.5],
        ["Less trade terms", *each("=0.2*#2")],
        ["Net price", *each("=#2-#3")],
        ["Dough", 1, 0.3, 3],
        ["Wrapper", 0.5, 0.2, 1],
        ["Works cost", *each("=SUM(#5:#6)")],
        ["Contribution", *each("=#4-#7")],
        ["Head office", 0.7, 0.1, 2],
        ["Net profit", *each("=#8-#9")],
        *WORK,
    ],
    "a fixed share within the total cost": [
        PRODUCTS,
        TOP[2],
        ["Dough", 1, 0.3, 3],
        ["Wrapper", 0.5, 0.2, 1],
        ["Fixed overhead", 0.7, 0.1, 2],
        ["Total cost", *each("=SUM(#3:#5)")],
        ["Profit", *each("=#2-#6")],
        *WORK,
    ],
    "ratios of the margin": [
        PRODUCTS,
        *TOP[2:],
        ["Throughput", *each("=#2-#3")],
        *WORK,
        ["Return per oven hour", *each("=#4/#5*60")],
        ["Index", *each("=#9/12")],
    ],
    "costs at a stated rate": [
        PRODUCTS,
        TOP[2],
        ["Flour at $2 per kg", 1, 0.2, 0.8],
        ["Oven ($3/hour)", 0.3, 0.1, 1],
        ["Other costs", 0.2, 0.2, 2.2],
        *BOUNDS,
    ],
}

DOWN = [
    ["Product", "Make", "Price", "Cost", "Margin", "Oven min", "Flour kg", "Max", "Min"],
    ["Loaf", 100, 4, 1.5, "=C2-D2", 6, 0.5, 200, 30],
    ["Bun", 400, 1.5, 0.5, "=C3-D3", 2, 0.1, 600, 0],
    ["Cake", 40, 10, 4, "=C4-D4", 20, 0.4, 80, 0],
]
DATA = [[name, _, *figures] for name, _amount, *figures in DOWN]
SUMS = ["Total", "=SUM(B2:B4)", _, _, *(f"=SUMPRODUCT(B2:B4,{line}2:{line}4)" for line in "EFG")]
PLANS |= {
    "a total that is restated in hours": {
        "Week": [*DOWN, SUMS, ["In hours", _, _, _, _, "=F5/60"], ["We've got", _, _, _, _, 40, 120]]
    },
    "a total that is restated for each day": {
        "Week": [
            *DOWN,
            SUMS,
            ["Capacity", _, _, _, _, 2400, 120],
            ["Per day", _, _, _, _, "=F5/B9"],
            [],
            ["Working days", 5],
        ]
    },
    "the plan apart from the data": {
        "Data": DATA,
        "Plan": [
            ["Product", "Qty", "Profit", "Oven h", "Flour kg"],
            *(
                [name, amount, f"=B{row}*Data!E{row}", f"=B{row}*Data!F{row}/60", f"=B{row}*Data!G{row}"]
                for row, (name, amount, *_figures) in enumerate(DOWN[1:], 2)
            ),
            ["Total", *(f"=SUM({line}2:{line}4)" for line in "BCDE")],
            ["Capacity", _, _, 40, 120],
        ],
    },
    "a profit after tax": {
        "Week": [
            *DOWN,
            [],
            ["Resource", "Got", "Taken"],
            ["Oven hours", 40, "=SUMPRODUCT(B2:B4,F2:F4)/60"],
            ["Flour kg", 120, "=SUMPRODUCT(B2:B4,G2:G4)"],
            [],
            ["Profit before tax", "=SUMPRODUCT(B2:B4,C2:C4)-SUMPRODUCT(B2:B4,D2:D4)-100"],
            ["Tax rate", 0.2],
            ["Profit after tax", "=B10*(1-B11)"],
        ]
    },
}
