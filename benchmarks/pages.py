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


class Page:
    """Polls as the page's timer asks it to, except while a run is under way."""

    def __init__(self, socket: ClientConnection, query: str, name: str = "") -> None:
        self._socket, self._query, self._name = socket, query, name
        self._timer: Any = None
        self._fragments: dict[str, str] = {}
        self._awaited, self._has_drawn = "", False
        self.values: dict[str, float] = {}
        self._finished = asyncio.Event()
        self.widgets: dict[str, Any] = {}
        self.tasks = [asyncio.create_task(work) for work in (self._listen(), self._poll())]

    async def act(self, press: str = "", **values: float) -> float:
        """Seconds until the whole page has been sent."""
        self.values |= values
        self._finished.clear()
        start = time.perf_counter()
        # As in a browser, a widget in a fragment runs only that.
        self._awaited = next((self._fragments[key] for key in (press, *values) if key), "")
        self._has_drawn = False
        await self._send(press, self._awaited)
        await asyncio.wait_for(self._finished.wait(), 120)
        return time.perf_counter() - start

    async def slide(self, key: str, dice: random.Random) -> float:
        slider = self.widgets[key]
        return await self.act(
            "", **{key: round(dice.uniform(0.2, 0.9) * slider.max / slider.step) * slider.step}
        )

    async def _send(self, press: str = "", fragment: str = "", is_poll: bool = False) -> None:
        message = BackMsg()
        rerun = message.rerun_script
        rerun.query_string, rerun.page_name = self._query, self._name
        rerun.fragment_id, rerun.is_auto_rerun = fragment, is_poll
        for key, value in self.values.items():
            rerun.widget_states.widgets.add(id=self.widgets[key].id).double_array_value.data.append(value)
        if press:
            rerun.widget_states.widgets.add(id=self.widgets[press].id, trigger_value=True)
        await self._socket.send(message.SerializeToString())

    async def _listen(self) -> None:
        async for data in self._socket:
            assert isinstance(data, bytes)
            message = ForwardMsg.FromString(data)
            kind, element = message.WhichOneof("type"), message.delta.new_element
            ends = ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
            self._has_drawn |= bool(element.slider.id)
            if (
                kind == "script_finished"
                and message.script_finished in ends[: 1 + self._has_drawn * bool(self._awaited)]
            ):
                self._finished.set()
            elif kind == "auto_rerun" and message.auto_rerun.interval < 60:
                self._timer = message.auto_rerun
            for widget in (element.slider, element.button):
                key = widget.id.rpartition("-")[2]
                self.widgets[key], self._fragments[key] = widget, message.delta.fragment_id

    async def _poll(self) -> None:
        while True:
            await asyncio.sleep(self._timer.interval if self._timer else 1)
            if self._timer and self._finished.is_set():
                await self._send(fragment=self._timer.fragment_id, is_poll=True)


@asynccontextmanager
async def opened(port: int, query: str = "", name: str = "") -> AsyncIterator[Page]:
    async with connect(f"ws://127.0.0.1:{port}/_stcore/stream", max_size=None) as socket:
        page = Page(socket, query, name)
        await page.act()
        yield page
        for task in page.tasks:
            task.cancel()
