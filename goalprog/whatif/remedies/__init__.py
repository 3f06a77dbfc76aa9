"""The smallest changes to a plant with which both targets are met, or else every promise is kept.

`remedy` describes a change, `target_check` and `detailed_check` tell whether one is enough, and `search`
finds the smallest, with the help of `overtime`.
"""

from goalprog.whatif.remedies.remedy import Remedies, Remedy
from goalprog.whatif.remedies.search import remedies_for

__all__ = ["Remedies", "Remedy", "remedies_for"]
