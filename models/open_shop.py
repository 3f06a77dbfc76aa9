"""The two-machine open shop: a lot visits the machines in either order."""

import pyomo.core as pyo

from models.formulations.production import add_lot_lengths
from models.plant.shop import Vector
from models.scheduling.gonzalez_sahni import open_makespan, open_start_times
from models.shop_type import Sequence, ShopType


class OpenShop(ShopType):
    def add_constraints(self, model: pyo.ConcreteModel) -> None:
        add_lot_lengths(model, self.shop)

    def start_times(self, amounts: Vector, sequence: Sequence | None = None) -> Vector:
        return open_start_times(self.shop.times * amounts)

    def makespan(self, amounts: Vector, sequence: Sequence | None = None) -> float:
        return open_makespan(self.shop.times * amounts)
