"""Where the server listens, and the addresses by which it is rightly reached."""

import ipaddress
import os
import socket
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

from assistant.support.errors import NextcheckError
from assistant.support.language import tr

_USUAL_PORTS = {"http": 80, "https": 443}
# Reserved for examples. Aiming a datagram socket at it picks a route, and sends nothing.
_FAR_AWAY = ("192.0.2.1", 9)


@dataclass(frozen=True)
class Reach:
    """`origin` is the address to give out, and `names` the host names that mean this server.
    `proxied` says that a person gave the origin.
    """

    origin: str
    names: frozenset[str]
    proxied: bool = False

    def is_ours(self, host: str, arrived_at: str) -> bool:
        """`host` is the header. Any other name may be a stranger's, pointed at this machine."""
        name = host_of(f"//{host}")
        return name in self.names or name == arrived_at.removeprefix("::ffff:")


def host_of(url: str) -> str:
    """Empty, unless the URL has a plain host and port."""
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.username is None and not (parts.path.strip("/") or parts.query or parts.fragment):
            _ = parts.port
            return parts.hostname or ""
    return ""


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def listen(host: str, port: int) -> socket.socket:
    try:
        found = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)
        # A name may have both kinds of address. Every phone can reach the older kind.
        family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        both_kinds = address[0] == "::" and socket.has_dualstack_ipv6()
        listener = socket.create_server(address, family=family, dualstack_ipv6=both_kinds)
    except socket.gaierror as error:
        cause = error.strerror or ""
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
    except UnicodeError:
        cause = tr("that is not a host's name")
    else:
        # Connections inherit it. Without it, a page waits 40 ms behind its own headers.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listener
    raise NextcheckError(
        tr(
            "Cannot listen on {host}, port {port}: {cause}. --host and --port choose others.",
            host=host,
            port=port,
            cause=cause,
        )
    )


def public_origin(url: str) -> str:
    """As a browser would send it in `Origin`."""
    if not (host := host_of(url)) or (parts := urlsplit(url)).scheme not in _USUAL_PORTS:
        raise NextcheckError(
            tr(
                "--url takes an address with no path, like https://check.example.org, not '{url}'.",
                url=url,
            )
        )
    with suppress(UnicodeError):
        host = host.encode("idna").decode()
    return _origin(parts.scheme, host, parts.port)


def reach_of(listener: socket.socket, host: str, public: str = "") -> Reach:
    bound, port = listener.getsockname()[:2]
    names, shown = {"localhost", "127.0.0.1", "::1"}, host.strip("[]").lower()
    if ipaddress.ip_address(bound).is_unspecified:
        shown = _outward_address()
    if not is_loopback(bound):
        own = socket.gethostname().lower()
        names |= {own, f"{own.partition('.')[0]}.local"}
    origin = public or _origin("http", shown, port)
    return Reach(origin, frozenset({*names, shown, host_of(origin)}), proxied=bool(public))


def _origin(scheme: str, host: str, port: int | None) -> str:
    place = f"[{host}]" if ":" in host else host
    return (
        f"{scheme}://{place}"
        if port in (None, _USUAL_PORTS[scheme])
        else f"{scheme}://{place}:{port}"
    )


def _outward_address() -> str:
    with suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.connect(_FAR_AWAY)
        return str(probe.getsockname()[0])
    with suppress(OSError):  # A workshop's network may have no way out.
        return socket.gethostbyname(socket.gethostname())
    return "127.0.0.1"
