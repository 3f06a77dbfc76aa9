"""One machine: the makespan is its work, in any sequence and for any shop type."""

import pyomo.core as pyo

from models.plant.shop import Vector
from models.shop_type import Sequence, ShopType


class OneMachine(ShopType):
    def add_constraints(self, model: pyo.ConcreteModel) -> None:
        """That the machine works or idles is all there is to say."""

    def start_times(self, amounts: Vector, sequence: Sequence | None = None) -> Vector:
        durations = self.shop.times * amounts
        return durations.cumsum(axis=1) - durations

    def makespan(self, amounts: Vector, sequence: Sequence | None = None) -> float:
        return float(self.shop.times[0] @ amounts)
