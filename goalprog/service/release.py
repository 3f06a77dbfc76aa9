"""Identify the goalprog that this process runs, for comparing with the other processes of a cluster."""

import hashlib
from pathlib import Path

_ROOT = Path(__file__).parents[2]


def _source_fingerprint() -> str:
    """Return a hash of the source code, because two checkouts can differ under one version number."""
    paths = [*(_ROOT / "goalprog").rglob("*.py"), *(_ROOT / "models").rglob("*.py")]
    # The files are read as text and sorted by content, so that Windows and Linux agree.
    sources = sorted(path.read_text(encoding="utf-8", errors="replace") for path in paths)
    return hashlib.sha256("".join(sources).encode()).hexdigest()


FINGERPRINT = _source_fingerprint()
