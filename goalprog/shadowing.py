"""A check, made on import, that `import models` finds goalprog's own package.

Many people give that name to a file of their own. Python would then import their file instead, and goalprog
would fail with an error that does not say why.
"""

import sys
from importlib.util import find_spec
from pathlib import Path


def _locations_of_models() -> list[str]:
    """Return the folders, or the one file, that `import models` leads to. It is empty if there are none."""
    already_imported = sys.modules.get("models")
    spec = getattr(already_imported, "__spec__", None) or find_spec("models")
    if spec is None:
        return []
    if spec.submodule_search_locations:
        return list(spec.submodule_search_locations)
    return [str(spec.origin)]


def _check_models_is_ours() -> None:
    """Raise ImportError, with advice, if something else is found in place of goalprog's `models`."""
    locations = _locations_of_models()
    is_ours = any(Path(location, "shop_types.py").exists() for location in locations)
    if locations and not is_ours:
        raise ImportError(
            f"{locations[0]} is in goalprog's way: "
            "Python finds it in place of goalprog's own package 'models'. "
            "Rename it, or run this from another folder."
        )


_check_models_is_ours()
