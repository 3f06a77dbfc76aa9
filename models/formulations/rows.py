"""A linear row over Pyomo variables, in a form that both kinds of model can take.

A whole model makes a Pyomo constraint of it. The search swaps such rows thousands of times a second, which is
too often to build expressions, so it hands them to GLPK directly.
"""

from typing import Any, NamedTuple

from pyomo.core.expr import LinearExpression


class Row(NamedTuple):
    """Says that the sum of the variables times their coefficients is at most 0."""

    variables: list[Any]
    coefficients: list[float]

    @property
    def excess(self) -> Any:
        """That sum, as a Pyomo expression."""
        return LinearExpression(linear_coefs=self.coefficients, linear_vars=self.variables)
