"""An open page without a browser: a client that speaks Streamlit's protocol, for loads of many users."""

import asyncio
import json
import random
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

SECONDS_FOR_A_RUN = 120
# A timer with this interval in seconds, or a longer one, is not followed.
LONGEST_POLL_INTERVAL = 60
SUCCESSES = (ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)


class Page:
    """One user's page. It polls as the page's timer asks it to, and takes the news that it hears of."""

    def __init__(self, socket: ClientConnection, query: str, name: str = "") -> None:
        self._socket = socket
        self._query = query
        self._name = name
        self._timer: Any = None
        # The widgets and components by their keys, each with the fragment that it is in.
        self.widgets: dict[str, Any] = {}
        self._fragments: dict[str, str] = {}
        # What the board was last told, the versions of the large parts that it holds, and its states.
        self.board: dict[str, Any] = {}
        self._held: dict[str, str] = {}
        self._states: dict[str, dict[str, Any]] = {}
        self._moves = 0
        self._awaited_key = ""
        self._pressed_label = ""
        self._has_answer = True
        self._finished = asyncio.Event()
        self.tasks = [asyncio.create_task(work) for work in (self._listen(), self._poll())]

    async def act(self, press: str = "") -> float:
        """Load the page, or press a button that then changes its label. Return the seconds that it took."""
        self._pressed_label = self.widgets[press].label if press else ""
        return await self._await_run(press, press)

    async def slide(self, target: str, rng: random.Random) -> float:
        """Move a target's slider to a random step, and return the seconds that the page took."""
        span = self.board["spans"][target]
        value = round(rng.uniform(0.2, 0.9) * span["high"] / span["step"]) * span["step"]
        self._moves += 1
        move = {"number": self._moves, "changes": {target: value}}
        report = self.board["receipt"] | {"sender": "benchmark", "items": [move], "held": self._held}
        self._states["board"] = {"report": report}
        return await self._await_run("board")

    async def _await_run(self, key: str, press: str = "") -> float:
        self._finished.clear()
        self._awaited_key = key
        self._has_answer = not key
        start = time.perf_counter()
        # As in a browser, a widget in a fragment runs only that.
        await self._send(press, self._fragments.get(key, ""))
        await asyncio.wait_for(self._finished.wait(), SECONDS_FOR_A_RUN)
        return time.perf_counter() - start

    async def _send(self, press: str = "", fragment: str = "", is_poll: bool = False) -> None:
        """Ask the server for a run, with the components' present states."""
        message = BackMsg()
        rerun = message.rerun_script
        rerun.query_string = self._query
        rerun.page_name = self._name
        rerun.fragment_id = fragment
        rerun.is_auto_rerun = is_poll
        for key, state in self._states.items():
            rerun.widget_states.widgets.add(id=self.widgets[key].id, json_value=json.dumps(state))
        if press:
            rerun.widget_states.widgets.add(id=self.widgets[press].id, trigger_value=True)
        await self._socket.send(message.SerializeToString())

    async def _listen(self) -> None:
        """Read the server's messages, and note its widgets, its timer and the end of each run."""
        async for data in self._socket:
            assert isinstance(data, bytes)
            message = ForwardMsg.FromString(data)
            kind = message.WhichOneof("type")
            if kind == "script_finished" and self._has_answer and message.script_finished in SUCCESSES:
                self._finished.set()
            elif kind == "auto_rerun" and message.auto_rerun.interval < LONGEST_POLL_INTERVAL:
                self._timer = message.auto_rerun
            elif kind == "stop_auto_rerun":
                self._timer = None
            for widget in (message.delta.new_element.button, message.delta.new_element.bidi_component):
                if widget.id:
                    await self._note(widget, message.delta.fragment_id)

    async def _note(self, widget: Any, fragment: str) -> None:
        key = widget.id.rpartition("-")[2]
        self.widgets[key] = widget
        self._fragments[key] = fragment
        if key == "board":
            self.board = json.loads(widget.bytes)["data"]
            self._held = {name: part["version"] for name, part in self.board["parts"].items()}
        elif key == "lookout" and json.loads(widget.bytes)["data"]["news"]:
            self._states["news"] = {"taken": time.perf_counter()}
            await self._send(fragment=self._fragments["news"])
        # A run that was under way already draws the same widgets, but without what was done.
        if key == self._awaited_key == "board":
            self._has_answer = self.board["receipt"]["number"] == self._moves
        elif key == self._awaited_key:
            self._has_answer = widget.label != self._pressed_label

    async def _poll(self) -> None:
        while True:
            await asyncio.sleep(self._timer.interval if self._timer else 1)
            if self._timer and self._finished.is_set():
                await self._send(fragment=self._timer.fragment_id, is_poll=True)


@asynccontextmanager
async def opened(port: int, query: str = "", name: str = "") -> AsyncIterator[Page]:
    """Connect to the server on loopback, and yield the page once its first run has finished."""
    async with connect(f"ws://127.0.0.1:{port}/_stcore/stream", max_size=None) as socket:
        page = Page(socket, query, name)
        await page.act()
        yield page
        for task in page.tasks:
            task.cancel()
