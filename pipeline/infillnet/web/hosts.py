"""The names that the server answers to. A foreign web page could otherwise reach it through its own domain name."""

import ipaddress
import re
import socket
from collections.abc import Sequence

import psutil

from infillnet.support.errors import InputError

_LOOPBACK_NAMES = ("localhost", "127.0.0.1", "[::1]")
_NAME = re.compile(r"[a-z0-9_-]+(\.[a-z0-9_-]+)*")


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    """None for a name. The zone of an IPv6 address, as in %eth0, is left out, as it is in a request."""
    try:
        return ipaddress.ip_address(host.strip("[]").partition("%")[0])
    except ValueError:
        return None


def as_in_a_link(host: str) -> str:
    """A name or an address as a browser writes it: in lower case, and IPv6 in its short form in brackets."""
    address = _address(host)
    if address:
        return f"[{address}]" if address.version == 6 else str(address)
    if not _NAME.fullmatch(host.lower()):
        raise InputError(f"the host {host!r} is no name or address; write it without http://, a port or a *")
    return host.lower()


def _names_of_this_machine() -> list[str]:
    interfaces = psutil.net_if_addrs().values()
    families = (socket.AF_INET, socket.AF_INET6)
    addresses = [each.address for interface in interfaces for each in interface if each.family in families]
    return [socket.gethostname().lower(), *map(as_in_a_link, addresses)]


def own_names(host: str, further: Sequence[str]) -> list[str]:
    """What the Host header may name when the server listens on `host`."""
    names = [*_LOOPBACK_NAMES, *map(as_in_a_link, (host, *further))]
    address = _address(host)
    if address and address.is_unspecified:  # 0.0.0.0 or ::, which stand for every interface
        names += _names_of_this_machine()
    return list(dict.fromkeys(names))
