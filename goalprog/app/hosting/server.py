"""What all visitors of one server share."""

import importlib
import threading
from functools import cache

from goalprog.app.hosting.held_files import HeldFiles
from goalprog.app.hosting.vega_bundle import bundle_folder
from goalprog.saving.database import Database, data_folder
from goalprog.service.planner import Planner

# The name and content of the file named on the command line, if any.
opening_files: list[tuple[str, bytes]] = []
# On a shared server that file opens only with this key in the address.
opening_key = ""
# Where others reach the server, if that is known.
shared_url = ""
held_files = HeldFiles()

_lock = threading.Lock()
_the_planner = cache(Planner)
_the_database = cache(Database)


def planner() -> Planner:
    with _lock:
        return _the_planner()


def database() -> Database:
    with _lock:
        return _the_database(data_folder())


def warm_up() -> None:
    """Import pandas, bundle Vega and lay out the chart while the browser is still starting."""
    threading.Thread(target=bundle_folder, daemon=True).start()
    importlib.import_module("goalprog.app.main")
    importlib.import_module("goalprog.presentation.charts.frontier_design").mark_layers()
