"""The evidence for what each column of an order book holds."""

from goalprog.importing.week.order_columns import amounts, dates, money, names, statuses, work

ORDER_COLUMNS = [*names.RULES, *amounts.RULES, *dates.RULES, *statuses.RULES, *money.RULES, *work.RULES]
