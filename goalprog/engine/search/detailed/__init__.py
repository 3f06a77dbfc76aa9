"""The search of a plant with orders, routings, changeovers or several lots of a product.

`staged` lowers one rank after another. Its plans come from the compiled searches, which `spells` runs. Its
bounds come from `bounding`, and for a small plant from `proofs`.
"""
