"""Starting the app's server from the command line."""

import os
import secrets
import signal
import socket
import sys
import threading
import time
import tomllib
import webbrowser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import streamlit as st

from goalprog.app.hosting import server, sharing
from goalprog.reading.opening import open_content, read_files
from models.errors import InputError

HOST, EVERY_ADAPTER = "127.0.0.1", "0.0.0.0"
USUAL_PORTS = range(8501, 8601)


def launch(
    file: str | None, port: int | None, open_browser: bool, share: bool, public_url: str | None
) -> None:
    if file is not None:
        server.opening_files, _ = read_files(file)
        # A file that is no table at all is refused here; the app asks about anything else.
        for _, content in server.opening_files:
            open_content(content)
    public_url = None if public_url is None else sharing.checked_url(public_url)
    host = EVERY_ADAPTER if share else HOST
    port = _free_port(host, port)
    nearby = [f"http://{address}:{port}" for address in sharing.network_addresses()] if share else []
    shared = [*filter(None, [public_url, *nearby])]
    server.shared_url = next(iter(shared), "")
    server.opening_key = secrets.token_hex(16) if file is not None and (share or public_url) else ""
    settings = dict(_flattened(tomllib.loads(Path(__file__).with_name("config.toml").read_text("utf-8"))))
    if public_url:
        settings["server.allowedHosts"].append(sharing.host_of(public_url))
    if share:
        settings["server.allowedHosts"] += sharing.own_hosts()
    settings |= {
        "server.address": host,
        "server.port": port,
        # Faced with an origin that is not listed, Streamlit asks the internet for this computer's address.
        "server.corsAllowedOrigins": [*map(sharing.origin_of, shared)],
        "server.headless": True,
        "logger.hideWelcomeMessage": True,
        "logger.level": "warning",
    }
    threading.Thread(
        target=_announce, args=(port, _greeting(port, share, shared), open_browser), daemon=True
    ).start()
    planner = server.planner()
    script = Path(__file__).with_name("script.py")
    # Streamlit puts the folder of sys.argv[0] first on the import path, and looks there for settings.
    sys.argv = [str(script)]
    # The server passes this signal on once it has stopped, and the default would skip the cleaning up.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        st.App(script).run(config=settings)
    finally:
        planner.close()


def _flattened(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _free_port(host: str, wanted: int | None) -> int:
    if wanted is not None and not 1 <= wanted <= 65535:
        raise InputError(f"--port must be between 1 and 65535, not {wanted}.")
    for port in USUAL_PORTS if wanted is None else [wanted]:
        try:
            socket.create_server((host, port)).close()
        except OSError as error:
            cause = os.strerror(error.errno or 0).lower()
        else:
            return port
    raise InputError(f"Port {port} cannot be used: {cause}. Choose another with --port.")


def _own_address(port: int) -> str:
    address = f"http://{HOST}:{port}"
    return f"{address}/?open={server.opening_key}" if server.opening_key else address


def _greeting(port: int, share: bool, shared: list[str]) -> str:
    lines = [f"goalprog is running at {_own_address(port)}"]
    if shared:
        lines.append(f"Others reach it at {' or '.join(shared)}")
    elif share:
        lines.append("This computer is on no network. Connect it, and start goalprog again to let others in.")
    return "\n".join([*lines, "Press Ctrl+C to stop it."])


def _announce(port: int, greeting: str, open_browser: bool) -> None:
    while True:
        with socket.socket() as probe:
            if probe.connect_ex((HOST, port)) == 0:
                break
        time.sleep(0.1)
    print(greeting, file=sys.stderr, flush=True)
    if open_browser:
        webbrowser.open(_own_address(port))
    server.warm_up()
