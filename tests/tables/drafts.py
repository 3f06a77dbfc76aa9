"""Drafts written row by row."""

from dataclasses import replace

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

# A plant with every further table, as the CSV files of a folder.
WEEK = {
    "products": """\
product,price,min,max,family,lots
Gear,60,5,,Steel,
Shaft,90,,30,Steel,2
Cover,40,,,,
""",
    "operations": """\
product,step,machine,time,setup,wait
Gear,20,Mill,3,15,
Gear,10,Saw,2,,
Gear,20,Lathe,5,,30
Shaft,10,Lathe,4,10,
Shaft,20,Mill,1.5,,
Shaft,30,Lathe,1,,
Cover,10,Mill,6,,
""",
    "machines": """\
machine,count,available,cost,set for
Saw,,,,
Lathe,2,900,,
Mill,,,0.5,Steel
""",
    "changeovers": """\
from,to,time,machine
Steel,Cover,20,
Cover,Steel,35,
Cover,*,5,Mill
""",
    "orders": """\
order,product,quantity,due,release,price,firm,late cost,customer
A1,Gear,10,480,,,,,North
Q1,Cover,25,900,60,45.5,no,2,
""",
}


def draft_in(content):
    return take_in("", content.encode() if isinstance(content, str) else content).draft


def spelled_out(shop):
    """Return the shop with zeros for the set-ups and waits that a product leaves out."""
    zeros = (0,) * len(shop.machines)
    products = [replace(it, setups=it.setups or zeros, waits=it.waits or zeros) for it in shop.products]
    return replace(shop, products=tuple(products))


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
