"""Which goalprog this process runs, for comparing with the other processes of a cluster."""

import hashlib
from pathlib import Path

_ROOT = Path(__file__).parents[2]


def _fingerprint() -> str:
    """Of the source, because two checkouts can differ under one version number."""
    paths = [path for package in ("goalprog", "models") for path in (_ROOT / package).rglob("*.py")]
    # Read as text and sorted by content, so that Windows and Linux agree.
    sources = sorted(path.read_text("utf-8", "replace") for path in paths)
    return hashlib.sha256("".join(sources).encode()).hexdigest()


FINGERPRINT = _fingerprint()
