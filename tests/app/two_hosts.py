"""Two network namespaces, a laptop's and a phone's, that are joined by one link and reach nothing else.

They have no names. Each lasts only as long as the processes in it, so nothing is left to remove.
"""

import shlex
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from tests.app.runs import PATIENCE
from tests.reference.driving import QUIET, Server, find_chromium

LAPTOP_ADDRESS, PHONE_ADDRESS = "192.168.77.1", "192.168.77.2"
ADAPTER = "wlan0"


class Host:
    """The network namespace of a process."""

    def __init__(self, pid):
        self.pid = pid
        self.prefix = ["nsenter", f"--net=/proc/{pid}/ns/net"]

    def run(self, command):
        """Run a command on this host, and return what it prints."""
        done = subprocess.run([*self.prefix, *command.split()], capture_output=True, text=True)
        if done.returncode:
            raise OSError(f"{command}: {done.stderr.strip()}")
        return done.stdout

    @contextmanager
    def chromium(self, browser_type, folder, flags):
        """Yield a browser that runs on this host. Playwright drives it through a pipe."""
        starter = folder / f"chromium-{self.pid}"
        starter.write_text(f'#!/bin/sh\nexec {shlex.join([*self.prefix, find_chromium()])} "$@"\n')
        starter.chmod(0o700)
        with browser_type.launch(
            executable_path=starter, args=[*QUIET, "--no-proxy-server", *flags]
        ) as browser:
            yield browser


@contextmanager
def _new_host():
    # The holder speaks once it is in its namespace. It ends when its input closes, even if pytest is killed.
    command = ["unshare", "--net", "sh", "-c", "echo ready; exec cat"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, text=True) as holder:
        said = holder.stdout.readline().strip()
        if said != "ready":
            pytest.skip(f"Network namespaces cannot be made here, which takes root on Linux ({said}).")
        yield Host(holder.pid)


@contextmanager
def laptop_and_phone():
    """Yield the two hosts, or skip the test if this computer cannot make them."""
    if missing := [tool for tool in ("unshare", "nsenter", "ip", "ss") if not shutil.which(tool)]:
        pytest.skip(f"Network namespaces need Linux with util-linux and iproute2. Not found: {missing}.")
    with _new_host() as laptop, _new_host() as phone:
        try:
            laptop.run(f"ip link add {ADAPTER} type veth peer name {ADAPTER} netns {phone.pid}")
        except OSError as error:
            pytest.skip(f"Network namespaces cannot be linked here ({error}).")
        for host, address in ((laptop, LAPTOP_ADDRESS), (phone, PHONE_ADDRESS)):
            host.run(f"ip address add {address}/24 dev {ADAPTER}")
            # An IPv6 address would appear later, and Chromium abandons its requests at such a change.
            host.run(f"ip link set {ADAPTER} addrgenmode none")
            host.run(f"ip link set {ADAPTER} up")
            host.run("ip link set lo up")
        yield laptop, phone


class SharedServer(Server):
    """Runs `goalprog --share` on one of the hosts."""

    def __init__(self, host):
        super().__init__()
        self._command = [*host.prefix, sys.executable, *self._arguments, str(self.port), "--share"]

    def start(self):
        with self._log.open("w") as log:
            self.process = subprocess.Popen(self._command, stdout=log, stderr=log, **self._options)
        given_up_at = time.monotonic() + PATIENCE / 1000
        try:
            # Its port cannot be reached from outside the namespace.
            while "Press Ctrl+C" not in self.output:
                assert self.process.poll() is None and time.monotonic() < given_up_at, self.output
                time.sleep(0.05)
        except BaseException:
            self.kill()
            raise
        return self

    __enter__ = start
