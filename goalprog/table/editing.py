"""Changes to a draft's machines and resources, which its products must follow."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from goalprog.table.draft import Draft, LimitRow, ProductRow, free_name
from models.plant.routes import stops_of

Group = Literal["machines", "resources"]
_PER_UNIT = {"machines": "times", "resources": "uses"}


def with_limits(draft: Draft, group: Group, rows: Sequence[tuple[int | None, LimitRow]]) -> Draft:
    """Each row comes with the place that it has in the draft, or None if it is new."""
    field, origins = _PER_UNIT[group], [origin for origin, _ in rows]
    changes: dict = {group: tuple(row for _, row in rows)}
    if origins != list(range(len(getattr(draft, group)))):
        products = []
        for product in draft.products:
            old = getattr(product, field)
            moved: dict = {field: tuple(None if origin is None else old[origin] for origin in origins)}
            products.append(replace(product, **moved))
        changes["products"] = tuple(products)
    changed = replace(draft, **changes)
    if group == "resources" or not draft.has_routes:
        return changed
    # A name that is blank for the moment must not drop the machine from the routes.
    names = {machine.name.casefold(): "" for machine in draft.machines} | {
        draft.machines[origin].name.casefold(): row.name or draft.machines[origin].name
        for origin, row in rows
        if origin is not None
    }
    return replace(changed, products=tuple(_rerouted(product, names) for product in changed.products))


def _rerouted(product: ProductRow, names: dict[str, str]) -> ProductRow:
    """Routes follow a machine that is renamed, and skip one that is removed."""
    stops = stops_of(product.route)
    renamed = [names.get(stop.casefold(), stop) for stop in stops]
    return product if renamed == stops else replace(product, route=">".join(filter(None, renamed)))


def with_routes(draft: Draft) -> Draft:
    """Each empty route is filled in column order."""

    def routed(product: ProductRow) -> ProductRow:
        stops = (machine.name for machine, time in zip(draft.machines, product.times, strict=True) if time)
        return replace(product, route=product.route or ">".join(stops))

    return replace(draft, products=tuple(map(routed, draft.products)))


def with_another(draft: Draft, group: Group) -> Draft:
    rows = getattr(draft, group)
    name = free_name(f"{group[:-1].capitalize()} {len(rows) + 1}", [row.name for row in rows])
    return with_limits(draft, group, [*enumerate(rows), (None, LimitRow(name))])


def with_machine_earlier(draft: Draft, place: int) -> Draft:
    rows = [*enumerate(draft.machines)]
    rows.insert(place - 1, rows.pop(place))
    return with_limits(draft, "machines", rows)
