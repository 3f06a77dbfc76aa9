"""Plants that are small enough to work out by hand."""

from dataclasses import replace

import goalprog
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.targets import Targets
from goalprog.importing.intake import take_in

# A table nets 100 - 20 - 3 * 12 - 2 * 1 = 42, and its lot costs 15 + 10 * 1. Ten take 30 on the saw, 14 in
# painting and 6 to dry: 395 in 50. A stool loses 1.
COSTS = """product,price,cost,time:Saw,time:Paint,setup:Saw,setup:Paint,wait:Paint,use:Oak,setup cost,max
Table,100,20,2,1,10,4,6,3,15,10
Stool,29,5,1,1,5,,,2,,10
cost,,,1,,,,,12,,
"""
# Two benches: A runs from 2 to 12 on one, and B from 5 to 11 on the other.
STATION = """product,income,time:Saw,time:Bench,min,max
A,10,1,5,2,2
B,10,1,2,3,3
machines,,1,2,,
"""
# Nothing up to 10. Then a jump to 100, and a rise to 200 at 20.
JUMP = "product,income,time:Saw,min lot,max\nA,10,1,10,20\n"
# Nothing up to 10. Then a rise to 200 at 30.
FLAT = "product,income,time:Saw,setup:Saw,max\nA,10,1,10,20\n"


def planned(table, income, makespan, **settings):
    targets = Targets(income, makespan, **settings)
    project = replace(take_in("Plant", table.encode()).project, targets=targets)
    return project, goalprog.solve(project.shop, **targets.as_stated())


def frontier_of(project):
    return find_frontier(project.run, 30)
