"""goalprog's package `models` has a name that many people give to a file of their own."""

import sys
from importlib.util import find_spec
from pathlib import Path

_found = getattr(sys.modules.get("models"), "__spec__", None) or find_spec("models")
_places = [*(_found.submodule_search_locations or [_found.origin])] if _found else []
if _places and not any(Path(str(place), "shop_types.py").exists() for place in _places):
    raise ImportError(
        f"{_places[0]} is in goalprog's way: Python finds it in place of goalprog's own package 'models'. "
        "Rename it, or run this from another folder."
    )
