"""Plants with orders, routings, changeovers or several lots of a product, as the searches see them."""
