"""The shop types, by the names that users give them."""

from collections.abc import Callable

from models.common_job_shop import CommonJobShop
from models.errors import InputError
from models.flow_shop import FlowShop
from models.long_flow_shop import LongFlowShop
from models.one_machine import OneMachine
from models.open_shop import OpenShop
from models.own_sequences import JobShop, LongOpenShop
from models.plant.routes import routes_of
from models.plant.shop import Shop
from models.shop_type import ShopType

Maker = Callable[[Shop, int], ShopType]

# With two machines, and with more.
SHOP_TYPES: dict[str, tuple[Maker, Maker]] = {
    "flow": (FlowShop, LongFlowShop),
    "open": (OpenShop, LongOpenShop),
    "job": (JobShop, JobShop),
    "job-common": (CommonJobShop, CommonJobShop),
}


def follows_routes(name: str) -> bool:
    return name.startswith("job")


def run_as(shop: Shop, name: str, seed: int = 0) -> ShopType:
    if name not in SHOP_TYPES:
        raise InputError(f"goalprog cannot plan a {name!r} shop. Choose {' or '.join(SHOP_TYPES)}.")
    if len(shop.machines) > 1:
        return SHOP_TYPES[name][len(shop.machines) > 2](shop, seed)
    if follows_routes(name):
        routes_of(shop)
    return OneMachine(shop, seed)
