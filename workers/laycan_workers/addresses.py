"""Reads a Redis URL, and writes it for Celery and for people."""

import ipaddress
import re
from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from laycan_workers.errors import Refused

_FORMS = (
    "Write redis://[:PASSWORD@]HOST[:PORT][/DB], the same with rediss:// for TLS, or unix:///PATH. "
    "In a password, write / # ? and @ as %2F %23 %3F and %40."
)
_SOCKET_SCHEMES = ("unix", "redis+socket")
_TLS_OPTIONS = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile", "ssl_cert_reqs", "ssl_check_hostname")
_CREDENTIALS = re.compile(r"(://[^\s:/@]*:)\S*@")
_PASSWORD_OPTION = re.compile(r"(password=)[^\s&'\"]+")


def without_password(text: str) -> str:
    """The text, with the password of any URL in it hidden."""
    return _PASSWORD_OPTION.sub(r"\1***", _CREDENTIALS.sub(r"\1***@", text))


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def host_and_port(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


class RedisAddress:
    """Raises Refused for a URL that cannot be used. That never quotes the URL, which may hold a password."""

    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url.strip())
            options = dict(parse_qsl(parts.query))
            self.socket = unquote(parts.path) if parts.scheme in _SOCKET_SCHEMES else None
            self.host, self.port = parts.hostname or "", parts.port or 6379
            path = "" if self.socket else parts.path.strip("/")
            self.database = int(options.pop("db", None) or options.pop("virtual_host", None) or path or 0)
        except ValueError:
            raise Refused(f"The Redis URL cannot be read. {_FORMS}") from None
        is_remote = parts.scheme in ("redis", "rediss") and self.host
        if not (self.socket or is_remote) or parts.fragment or "@" in parts.query:
            raise Refused(f"The Redis URL cannot be read. {_FORMS}")
        self.user = unquote(parts.username or "") or options.pop("username", "") or None
        self.password = unquote(parts.password or "") or options.pop("password", "") or None
        self.tls = _tls_settings(options) if parts.scheme == "rediss" else None
        if options.keys() - (_TLS_OPTIONS if self.tls else ()):
            known = ", ".join(_TLS_OPTIONS)
            raise Refused(f"The Redis URL has an unknown option. It takes db, and with rediss:// {known}.")

    def __str__(self) -> str:
        if self.socket:
            return f"unix://{self.socket}" + (f"?db={self.database}" if self.database else "")
        return f"{'rediss' if self.tls else 'redis'}://{host_and_port(self.host, self.port)}/{self.database}"

    @property
    def celery_url(self) -> str:
        login = f"{quote(self.user or '', safe='')}:{quote(self.password, safe='')}@" if self.password else ""
        if self.socket:
            return f"redis+socket://{login}{quote(self.socket)}?virtual_host={self.database}"
        return str(self).replace("://", f"://{login}", 1)


def _tls_settings(options: dict[str, str]) -> dict[str, Any]:
    """The server's certificate is checked unless the URL says not to. Celery's own default is not to."""
    demand = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if demand not in ("required", "optional", "none"):
        raise Refused("In the Redis URL, ssl_cert_reqs must be required, optional or none.")
    by_name = options.get("ssl_check_hostname", "true").lower() not in ("false", "no", "0")
    return options | {"ssl_cert_reqs": demand, "ssl_check_hostname": by_name and demand != "none"}
