"""--share, with the server and the network adapters mocked, so that nothing listens beyond loopback."""

import socket
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from goalprog.app.hosting import launch, server, sharing
from goalprog.cli import main


def setting(name):
    return launch.st.App().run.call_args.kwargs["config"][name]


@pytest.fixture
def started(monkeypatch):
    adapters = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "192.168.1.20", "eth0": "10.0.0.5"}
    addresses = {name: [SimpleNamespace(family=socket.AF_INET, address=it)] for name, it in adapters.items()}
    states = {name: SimpleNamespace(isup=name != "eth0") for name in adapters}
    monkeypatch.setattr(sharing, "psutil", Mock(net_if_addrs=lambda: addresses, net_if_stats=lambda: states))
    monkeypatch.setattr(socket, "gethostname", lambda: "planner.lan")
    monkeypatch.setattr(socket, "getfqdn", lambda: "planner.plant.example")
    for name in ("st", "threading", "socket", "sys", "signal"):
        monkeypatch.setattr(launch, name, Mock())
    monkeypatch.setattr(server, "planner", Mock())
    monkeypatch.setattr(server, "shared_url", "")

    def started(*words):
        assert main(["--port", "8600", *words]) == 0
        greeting = launch.threading.Thread.call_args.kwargs["args"][1]
        return setting("server.address"), server.shared_url, greeting

    return started


def test_share_serves_the_network_and_names_the_likeliest_address_first(started):
    address, url, greeting = started("--share")
    assert (address, url) == ("0.0.0.0", "http://192.168.1.20:8600")
    assert "Others reach it at http://192.168.1.20:8600 or http://172.17.0.1:8600" in greeting


@pytest.mark.parametrize(
    ("adapter", "address"),
    [
        ("VMware Network Adapter VMnet8", "192.168.80.1"),
        ("Ethernet 2", "192.168.56.1"),
        ("tailscale0", "100.64.0.7"),
        ("wg0", "10.8.0.2"),
    ],
)
def test_the_wifi_comes_before_a_virtual_machine_or_a_vpn(monkeypatch, adapter, address):
    adapters = {adapter: address, "Wi-Fi": "172.20.10.2"}
    found = {name: [SimpleNamespace(family=socket.AF_INET, address=ip)] for name, ip in adapters.items()}
    states = dict.fromkeys(adapters, SimpleNamespace(isup=True))
    monkeypatch.setattr(sharing, "psutil", Mock(net_if_addrs=lambda: found, net_if_stats=lambda: states))
    assert sharing.network_addresses() == ["172.20.10.2", address]


def test_otherwise_it_stays_on_loopback(started):
    assert started()[:2] == ("127.0.0.1", "")
    assert started("--public-url", "https://plans.example/shop/")[:2] == (
        "127.0.0.1",
        "https://plans.example/shop",
    )


def test_only_known_hosts_are_allowed(started):
    local = {"127.0.0.1", "localhost", "::1"}
    addresses = {"172.17.0.1", "192.168.1.20", "10.0.0.5"}
    names = {"planner", "planner.lan", "planner.local", "planner.plant.example"}
    started("--share", "--public-url", "https://plans.example")
    assert set(setting("server.allowedHosts")) == local | addresses | names | {"plans.example"}
    started("--public-url", "https://Pläne.example:8443/shop")
    assert set(setting("server.allowedHosts")) == local | {"xn--plne-moa.example"}
    assert setting("server.corsAllowedOrigins") == ["https://xn--plne-moa.example:8443"]
    started()
    assert set(setting("server.allowedHosts")) == local


@pytest.mark.parametrize(
    "url",
    ["plans.example", "http://a..example", "ftp://a.example", "https://a.example/?x=1", "http://a:b", ""],
)
def test_a_bad_public_url(started, capsys, url):
    assert main(["--public-url", url]) == 2
    assert "--public-url must be like" in capsys.readouterr().err
