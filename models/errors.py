"""Every way of ending without a plan. Each message is meant for the user as it stands."""

from collections.abc import Sequence

FAULTS_LISTED = 50
# A sentence names this many products, orders or limits.
NAMES_LISTED = 5


def listing(lines: Sequence[str]) -> str:
    """Return the lines as one message. Those beyond the first few dozen are only counted."""
    shown = list(lines[:FAULTS_LISTED])
    if len(lines) > FAULTS_LISTED:
        shown.append(f"And {len(lines) - FAULTS_LISTED:,} more.")
    return "\n".join(shown)


def listed(names: Sequence[str], most: int = FAULTS_LISTED) -> str:
    """Return the names as in "A, B and C", or as in "A, B and 7 more" if there are more than `most`."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    if len(names) <= 1:
        return "".join(names)
    return f"{', '.join(names[:-1])} and {names[-1]}"


class GoalprogError(Exception):
    """The base of every error that goalprog raises on purpose."""


class InputError(GoalprogError, ValueError):
    """The table or an argument cannot be used."""


class NoPlanError(GoalprogError):
    """No plan keeps all of the shop's limits."""


class UnboundedError(GoalprogError):
    """Nothing caps the income, so there is no highest one."""


class SolverError(GoalprogError):
    """The solver failed, or found no plan in the time allowed."""


def no_highest_income_of(names: list[str]) -> UnboundedError:
    """Return the error for a plant in which nothing limits these products."""
    pronoun = "it" if len(names) == 1 else "each"
    return UnboundedError(
        f"There is no highest income: nothing limits {listed(names or ['the products'], NAMES_LISTED)}. "
        f"Give {pronoun} a max, or a use of a resource that has an available amount."
    )
