"""The app with short searches, for plants that no search can prove and that therefore use all their time.

Run as a program, this is the goalprog command with those changes.
"""

import os
import sys
from functools import cache, partial
from pathlib import Path

from tests.reference.driving import Server

TIME_LIMIT = 1.5
# While a file of this name lies beside the data folder, no frontier is refined.
HOLD = "hold"


class BriefServer(Server):
    def __init__(self):
        super().__init__("-m", "tests.app.brief_server", "--no-browser", "--port")

    def hold_searches(self):
        """Keep every frontier at its first sketch, so that a page is searching however late a test looks."""
        self.data.with_name(HOLD).touch()

    def release_searches(self):
        self.data.with_name(HOLD).unlink(missing_ok=True)


def serve():
    from goalprog.app.hosting import server
    from goalprog.cli import main
    from goalprog.service.frontiers import Frontiers
    from goalprog.service.planner import Planner
    from tests import steady_clock

    hold, has_work = Path(os.environ["GOALPROG_DATA"]).with_name(HOLD), Frontiers._has_work
    Frontiers._has_work = lambda *arguments: not hold.exists() and has_work(*arguments)
    steady_clock.install()
    server.planner = cache(partial(Planner, TIME_LIMIT))
    return main()


if __name__ == "__main__":
    sys.exit(serve())
