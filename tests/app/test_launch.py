import re
import shutil
import socket
import subprocess
import sys
import zipfile
from contextlib import closing
from http.client import HTTPConnection

import psutil
from playwright.sync_api import expect

from goalprog.cli import main
from tests.app.steps import answer, download, open_kuchta
from tests.conftest import KUCHTA, ROOT
from tests.reference.driving import Server


def opens_session(server, host, origin=None):
    """Whether the WebSocket, which carries everything that the app shows, is accepted under this name."""
    headers = {
        "Host": host,
        "Origin": origin or f"http://{host}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "A" * 22 + "==",
    }
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return {101: True, 403: False}[connection.getresponse().status]


def assert_themed_and_private(server, page):
    open_kuchta(page)
    assert page.evaluate("getComputedStyle(document.documentElement).fontSize") == "15px"
    listening = [
        c.laddr.ip for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"
    ]
    assert listening == ["127.0.0.1"]
    fetched = page.evaluate("performance.getEntriesByType('resource').map(entry => entry.name)")
    assert fetched and all(address.startswith(server.url) for address in fetched)
    hosts = [f"{name}:{server.port}" for name in ("localhost", "[::1]", "stranger.example")]
    assert [opens_session(server, host) for host in hosts] == [True, True, False]


def test_both_ways_of_starting_have_the_same_settings():
    assert (ROOT / ".streamlit/config.toml").read_text() == (
        ROOT / "goalprog/app/hosting/config.toml"
    ).read_text()


def test_streamlit_run(visit):
    with Server(
        "-m", "streamlit", "run", "streamlit_app.py", "--server.headless=true", "--server.port"
    ) as server:
        assert_themed_and_private(server, visit(server.url))


def test_the_wheel_works_outside_the_checkout_and_opens_the_file_given(tmp_path, visit):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "*.egg-info", "build", "__pycache__"))
    build = f"from setuptools import build_meta; build_meta.build_wheel({str(tmp_path)!r})"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)

    where = [sys.executable, "-c", "import goalprog, models; print(goalprog.__file__, models.__file__)"]
    assert subprocess.check_output(where, cwd=site, text=True).count(str(site)) == 2
    with Server("-m", "goalprog", KUCHTA, "--no-browser", "--port", cwd=site) as server:
        page = visit(server.url)
        expect(answer(page)).to_contain_text("Both targets can't be met together.")
        expect(page.get_by_role("combobox", name="Plant")).to_have_value("kuchta")
        # Without its key in the address, a reload would open the file anew and leave the work behind.
        expect(page).to_have_url(re.compile(r"\?work=\w{32}"))
        assert server.url in server.output and b"<h2>Frontier</h2>" in download(page, "Report")
        assert_themed_and_private(server, page)
    sources = {path.relative_to(source) for path in source.glob("goalprog/**/*.*") if path.suffix != ".pyc"}
    assert [path for path in sources if not (site / path).exists()] == []


def test_a_proxy_may_pass_the_public_host_on_or_rewrite_it():
    public = "https://plans.example:8443"
    with Server("-m", "goalprog", "--public-url", public, "--no-browser", "--port") as server:
        passed_on = ["plans.example:8443", "plans.example"]
        rewritten = [f"127.0.0.1:{server.port}", f"localhost:{server.port}"]
        assert [host for host in passed_on + rewritten if not opens_session(server, host, public)] == []
        assert not opens_session(server, "stranger.example")


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["--port", str(port), "--no-browser"]) == 2
    assert f"Port {port} cannot be used" in capsys.readouterr().err
