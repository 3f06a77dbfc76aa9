"""Ways to switch parts of the search off.

The compiled searches find a small plant's best plan at once, and beside the best plan any gap is true. So a
false bound, or a proof that leaves plans out, shows only without them.
"""

from goalprog.engine.search.detailed import proofs, spells
from models.kernels.detailed.enumeration import Enumeration


def without_heuristics(monkeypatch):
    def run(pace, work):
        if isinstance(pace._search, Enumeration):
            usual_run(pace, work)

    usual_run = spells.Pace.run
    monkeypatch.setattr(spells.Pace, "run", run)


def without_proofs(monkeypatch):
    monkeypatch.setattr(proofs, "MOST_DECISIONS_LISTED", -1)


def without_listing(monkeypatch):
    """Leaves the proof to branching, as for divisible amounts."""
    monkeypatch.setattr(proofs, "MOST_AMOUNTS_LISTED", 0)
