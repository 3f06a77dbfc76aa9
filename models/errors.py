"""Every way of ending without a plan. Each message is meant for the user as it stands."""

from collections.abc import Sequence

FAULTS_LISTED = 50


def listing(lines: Sequence[str]) -> str:
    more = [f"And {len(lines) - FAULTS_LISTED:,} more."] if lines[FAULTS_LISTED:] else []
    return "\n".join([*lines[:FAULTS_LISTED], *more])


def listed(names: Sequence[str], most: int = FAULTS_LISTED) -> str:
    """As in "A, B and C"."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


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
