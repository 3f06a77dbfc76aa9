"""The smallest changes to a plant with which both targets are met.

`remedy` describes a change, `target_check` tells whether one is enough, and `search` finds the smallest.
"""

from goalprog.whatif.remedies.remedy import Remedies, Remedy
from goalprog.whatif.remedies.search import remedies_for

__all__ = ["Remedies", "Remedy", "remedies_for"]
