"""An open page without a browser: a client that speaks Streamlit's protocol, for loads of many users."""

import asyncio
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


class Page:
    """One user's page. It polls as the page's timer asks it to, except while a run is under way."""

    def __init__(self, socket: ClientConnection, query: str, name: str = "") -> None:
        self._socket = socket
        self._query = query
        self._name = name
        self._timer: Any = None
        self._fragments: dict[str, str] = {}
        self._awaited_fragment = ""
        self._has_drawn_slider = False
        self.values: dict[str, float] = {}
        self._finished = asyncio.Event()
        self.widgets: dict[str, Any] = {}
        self.tasks = [asyncio.create_task(work) for work in (self._listen(), self._poll())]

    async def act(self, press: str = "", **values: float) -> float:
        """Press a button or set sliders, and return the seconds until the whole page has been sent."""
        self.values |= values
        self._finished.clear()
        start = time.perf_counter()
        # As in a browser, a widget in a fragment runs only that.
        self._awaited_fragment = next((self._fragments[key] for key in (press, *values) if key), "")
        self._has_drawn_slider = False
        await self._send(press, self._awaited_fragment)
        await asyncio.wait_for(self._finished.wait(), SECONDS_FOR_A_RUN)
        return time.perf_counter() - start

    async def slide(self, key: str, rng: random.Random) -> float:
        """Move a slider to a random step, and return the seconds that the page took."""
        slider = self.widgets[key]
        steps = round(rng.uniform(0.2, 0.9) * slider.max / slider.step)
        return await self.act("", **{key: steps * slider.step})

    async def _send(self, press: str = "", fragment: str = "", is_poll: bool = False) -> None:
        """Ask the server for a run, with the sliders' present values."""
        message = BackMsg()
        rerun = message.rerun_script
        rerun.query_string = self._query
        rerun.page_name = self._name
        rerun.fragment_id = fragment
        rerun.is_auto_rerun = is_poll
        for key, value in self.values.items():
            rerun.widget_states.widgets.add(id=self.widgets[key].id).double_array_value.data.append(value)
        if press:
            rerun.widget_states.widgets.add(id=self.widgets[press].id, trigger_value=True)
        await self._socket.send(message.SerializeToString())

    async def _listen(self) -> None:
        """Read the server's messages, and note its widgets, its timer and the end of each run."""
        async for data in self._socket:
            assert isinstance(data, bytes)
            message = ForwardMsg.FromString(data)
            kind = message.WhichOneof("type")
            element = message.delta.new_element
            if element.slider.id:
                self._has_drawn_slider = True
            if kind == "script_finished" and self._ends_awaited_run(message.script_finished):
                self._finished.set()
            elif kind == "auto_rerun" and message.auto_rerun.interval < LONGEST_POLL_INTERVAL:
                self._timer = message.auto_rerun
            for widget in (element.slider, element.button):
                key = widget.id.rpartition("-")[2]
                self.widgets[key] = widget
                self._fragments[key] = message.delta.fragment_id

    def _ends_awaited_run(self, status: int) -> bool:
        """Return whether a run that ended with this status is the one that `act` is waiting for."""
        if status == ForwardMsg.FINISHED_SUCCESSFULLY:
            return True
        # A poll is a fragment's run too, but it draws no slider.
        is_fragment_run = status == ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
        return is_fragment_run and bool(self._awaited_fragment) and self._has_drawn_slider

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
