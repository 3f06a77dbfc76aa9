"""Who can reach the server, and at which address."""

import ipaddress
import socket
import threading
from urllib.parse import urlsplit

import psutil

from models.errors import InputError

# How the names of adapters begin that a phone in the room cannot reach: containers, virtual machines, VPNs.
VIRTUAL = (
    *("docker", "br-", "veth", "podman", "cni", "lxc", "lxd"),
    *("virbr", "vmnet", "vmware", "vbox", "virtualbox"),
    *("tun", "utun", "tap", "ppp", "wg", "wireguard", "openvpn", "tailscale", "zt", "zerotier"),
)
# VirtualBox's own network. On Windows its adapter has an ordinary name, such as "Ethernet 2".
VIRTUALBOX_NETWORK = "192.168.56."
LOOK_UP_SECONDS = 2


def network_addresses() -> list[str]:
    """Return this computer's addresses, the likeliest to be reached first. Nothing is sent to find them."""
    states = psutil.net_if_stats()
    found = [
        (_is_virtual(adapter, address.address), not address.address.startswith("192.168."), address.address)
        for adapter, addresses in psutil.net_if_addrs().items()
        if adapter in states and states[adapter].isup
        for address in addresses
        if address.family == socket.AF_INET and not address.address.startswith(("127.", "169.254."))
    ]
    return [address for *_, address in sorted(found)]


def _is_virtual(adapter: str, address: str) -> bool:
    return adapter.lower().startswith(VIRTUAL) or address.startswith(VIRTUALBOX_NETWORK)


def own_hosts() -> list[str]:
    """Every address and name of this computer, also on adapters that are down for now."""
    name = socket.gethostname()
    short = name.partition(".")[0]
    hosts = [name, short, f"{short}.local"]
    hosts += [
        address.address
        for addresses in psutil.net_if_addrs().values()
        for address in addresses
        if address.family == socket.AF_INET
    ]
    # The name with its domain may come from a name server, which can take half a minute not to answer.
    look_up = threading.Thread(target=lambda: hosts.append(socket.getfqdn()), daemon=True)
    look_up.start()
    look_up.join(LOOK_UP_SECONDS)
    return sorted(set(hosts))


def checked_url(url: str) -> str:
    try:
        parts = urlsplit(url)
        is_plain = host_of(url) and parts.port != 0 and not (parts.query or parts.fragment or parts.username)
    except ValueError:
        is_plain = False
    if not is_plain or parts.scheme not in ("http", "https") or len(url) > 200 or len(url.split()) > 1:
        raise InputError(f"--public-url must be like https://plans.example.com, not {url!r}.")
    return url.rstrip("/")


def host_of(url: str) -> str:
    """As a browser sends it: in lower case, and in Punycode if it has accents."""
    return (urlsplit(url).hostname or "").encode("idna").decode()


def origin_of(url: str) -> str:
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.lower().replace(parts.hostname or '', host_of(url), 1)}"


def is_local(url: str) -> bool:
    host = urlsplit(url).hostname or "localhost"
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
