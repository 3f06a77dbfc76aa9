"""Drafts written row by row."""

from goalprog.importing.intake import take_in
from goalprog.tables.columns import SIDES, Key
from goalprog.tables.draft import Draft

FLOOR = """\
product,price,cost,time:Saw,time:Paint,setup:Saw,wait:Paint,use:Pine,setup cost,min lot,step,transfer,min,max
Bench,200,30,8,12,20,180,2,25,5,1,,,40
Crate,40,4,2,3,10,,0.5,,24,12,6,12,240
available,,,,,,,150,,,,,,
machines,,,,3,,,,,,,,,
cost,,,0.5,,,,10,,,,,,
"""


def draft_in(content):
    return take_in("", content.encode() if isinstance(content, str) else content).draft


def draft_of(products, machines, resources=()):
    """A product is (name, income, times, uses, min, max, route), a limit (name, available, required).

    Cells at the end may be left out.
    """

    def column(rows, place):
        return [row[place] if place < len(row) else None for row in rows]

    plain = {"product": 0, "income": 1, "min": 4, "max": 5, "route": 6}
    columns = {Key(kind): column(products, place) for kind, place in plain.items()}
    for group, rows, main, place in (("machines", machines, "time", 2), ("resources", resources, "use", 3)):
        columns |= {Key(kind, group): column(rows, c) for c, kind in enumerate(("name", *SIDES))}
        columns |= {Key(main, of=of): column(column(products, place), of) for of in range(len(rows))}
    return Draft(columns)
