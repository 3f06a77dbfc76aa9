"""A real server on loopback and a real Chromium, for tests and benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[2]
LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def find_chromium():
    places = [
        os.environ.get("GOALPROG_CHROMIUM", ""),
        # The same engine without a window's machinery, which costs a fifth of the work.
        "chromium-headless-shell",
        *("chromium", "chromium-browser", "google-chrome", "chrome", "msedge"),
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        r"C:\Program Files\Google\Chrome\Application\chrome.exe",
        r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
    ]
    return next(filter(None, map(shutil.which, filter(None, places))), None)


@contextmanager
def chromium(*flags):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=[*QUIET, *flags])
        yield browser
        browser.close()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Server:
    """Runs `python ARGUMENTS PORT`, by default the goalprog command."""

    def __init__(self, *arguments, cwd=ROOT, env=None):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self._arguments = arguments or ("-m", "goalprog", "--no-browser", "--port")
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._log = Path(self._folder.name) / "log"
        self.data = Path(self._folder.name) / "data"
        self._options = {"cwd": cwd, "env": {**os.environ, "GOALPROG_DATA": str(self.data), **(env or {})}}

    def start(self):
        with self._log.open("a") as log:
            command = [sys.executable, *map(str, self._arguments), str(self.port)]
            self.process = subprocess.Popen(command, stdout=log, stderr=log, **self._options)
        for _ in range(1200):
            assert self.process.poll() is None, self.output
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            time.sleep(0.05)
        raise TimeoutError(self.output)

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    @property
    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def kill(self):
        if self.process.poll() is None:
            for process in [*self.children, psutil.Process(self.process.pid)]:
                with suppress(psutil.NoSuchProcess):
                    # It ends by itself, once it has removed the others' semaphores.
                    if "resource_tracker" not in " ".join(process.cmdline()):
                        process.kill()
            self.process.wait()

    def restart(self):
        self.kill()
        self.start()

    __enter__ = start

    def __exit__(self, *_):
        self.kill()
        self._folder.cleanup()
