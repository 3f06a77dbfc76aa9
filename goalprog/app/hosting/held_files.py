"""Files whose reading is still being checked. The server holds them in memory, so a reload loses nothing."""

import threading
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from goalprog.dates.calendar import Calendar
from goalprog.importing.updating import UpdateOptions

MOST_BYTES = 128 * 2**20
MOST_HELD = 100


class Held(NamedTuple):
    """Some files, with all that their user has said about them."""

    name: str
    files: Sequence[tuple[str, bytes]]
    code_page: str
    choices: Mapping[str, str]
    remembered: Mapping[str, str]
    calendar: Calendar | None
    updating: UpdateOptions | None

    @property
    def size(self) -> int:
        """The number of bytes in the files."""
        return sum(len(content) for _, content in self.files)


class HeldFiles:
    """All visitors' files by their secret keys. Those that were last looked at longest ago make room."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._held: dict[str, Held] = {}

    def put(self, key: str, held: Held) -> None:
        """Hold the files under this key, in place of any others."""
        with self._lock:
            self._held.pop(key, None)
            self._held[key] = held
            while len(self._held) > 1 and self._is_overfull():
                del self._held[next(iter(self._held))]

    def _is_overfull(self) -> bool:
        return len(self._held) > MOST_HELD or sum(held.size for held in self._held.values()) > MOST_BYTES

    def get(self, key: str) -> Held | None:
        """Return what is held under a key, if anything still is."""
        with self._lock:
            return self._held.get(key)

    def drop(self, key: str) -> None:
        """Forget what is held under a key."""
        with self._lock:
            self._held.pop(key, None)
