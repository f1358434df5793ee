"""Who may use the console: this PC's browser, or one with the token, and only from the console's own page."""

from __future__ import annotations

import ipaddress
import os
import re
import secrets
import socket
from collections.abc import Sequence
from dataclasses import dataclass

from flask import Flask, abort, redirect, request
from werkzeug.wrappers import Response

from core_pkg.schema import require

TOKEN_VARIABLE = "WALKWAY_TOKEN"
_COOKIE = "walkway_token"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@dataclass(frozen=True)
class Access:
    address: str
    names: frozenset[str]
    token: str  # Empty when none is needed.

    @classmethod
    def of(cls, address: str, names: Sequence[str] = ()) -> Access:
        address, token = address.strip().lower(), os.environ.get(TOKEN_VARIABLE, "")
        require(address, "the console's address is empty")
        fit = not token or re.fullmatch(r"[A-Za-z0-9_-]{16,200}", token)
        require(fit, f"{TOKEN_VARIABLE} must be 16 to 200 letters, digits, `-` or `_`")
        known = {"localhost", address, *(name.strip().lower() for name in names if name.strip())}
        if _is_loopback(address) and known == {"localhost", address}:
            return cls(address, frozenset(known), token)
        return cls(
            address, frozenset(known | {socket.gethostname().lower()}), token or secrets.token_urlsafe(18)
        )

    def url(self, port: int) -> str:
        host = socket.gethostname() if self._is_everywhere() else self.address
        return f"http://{f'[{host}]' if ':' in host else host}:{port}/" + f"?token={self.token}" * bool(
            self.token
        )

    def protect(self, app: Flask) -> None:
        app.before_request(self._check)
        app.after_request(_with_headers)

    def _check(self) -> Response | None:
        if not self._answers_to(request.headers.get("Host", "")):
            abort(403, "The console does not answer to this host name. Start it with --name to add one.")
        if _is_foreign():
            abort(403, "The console refuses requests from other pages.")
        if self.token and request.path == "/" and self._is_token(request.args.get("token", "")):
            entered = redirect("/")  # The token leaves the address bar.
            entered.set_cookie(_COOKIE, self.token, httponly=True, samesite="Lax")
            return entered
        if self.token and not self._is_token(request.cookies.get(_COOKIE, "")):
            abort(403, "Open the link with the token that the console printed when it started.")
        return None

    def _is_token(self, given: str) -> bool:
        return secrets.compare_digest(given.encode(errors="replace"), self.token.encode())

    def _is_everywhere(self) -> bool:
        return self.address in ("0.0.0.0", "::")

    def _answers_to(self, header: str) -> bool:
        """An unknown name may be somebody else's, pointed at us. A number cannot be."""
        found = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d+)?", header.lower())
        host = (found[1] or found[2]) if found else ""
        return host in self.names or _is_loopback(host) or (self._is_everywhere() and bool(_number(host)))


def _is_foreign() -> bool:
    origin = request.headers.get("Origin")
    if origin is not None and origin.lower().partition("://")[2] != request.headers["Host"].lower():
        return True
    is_link_to_us = request.path == "/" and request.headers.get("Sec-Fetch-Mode") == "navigate"
    return request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin") and not is_link_to_us


def _with_headers(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    response.headers["Cache-Control"] = "no-store"
    return response


def _number(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def _is_loopback(host: str) -> bool:
    return host == "localhost" or bool((number := _number(host)) and number.is_loopback)
