"""Independent answers for plants with orders, routings, changeovers or several lots of a product."""
