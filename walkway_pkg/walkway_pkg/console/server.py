"""The web application, and the server that runs it."""

from __future__ import annotations

import logging
import socket
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flask import Blueprint, Flask, Response, request
from waitress import create_server
from werkzeug.exceptions import HTTPException

from core_pkg.errors import ConfigError, WalkwayError
from core_pkg.schema import require
from walkway_pkg.console.access import Access
from walkway_pkg.console.results import Results
from walkway_pkg.console.review import review_routes

MAX_REQUEST_BYTES = 2**14


@dataclass(frozen=True)
class Server:
    url: str
    run: Callable[[], None]


def create_app(results: Results, access: Access, lab: Blueprint | None = None) -> Flask:
    """Without `lab` there is only Review."""
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    access.protect(app)
    app.add_url_rule("/", "page", lambda: app.send_static_file("index.html"))
    app.add_url_rule("/api/about", "about", lambda: {"lab": lab is not None})
    for routes in filter(None, (review_routes(results), lab)):
        app.register_blueprint(routes)
    app.register_error_handler(HTTPException, lambda error: _refusal(error.description, error.code))
    app.register_error_handler(WalkwayError, lambda error: _refusal(str(error), 400))
    app.register_error_handler(OSError, lambda error: _refusal(str(error), 500))
    return app


def listen(app: Flask, access: Access, port: int) -> Server:
    require(0 <= port < 2**16, "the console's port must be from 0 to 65535")
    family = socket.AF_INET6 if ":" in access.address else socket.AF_INET
    try:
        bound = socket.create_server((access.address, port), family=family)
    except OSError as error:
        raise ConfigError(
            f"the console cannot listen on {access.address}:{port}: {error.strerror}"
        ) from error
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(app, sockets=[bound], threads=12, max_request_body_size=MAX_REQUEST_BYTES)
    return Server(access.url(bound.getsockname()[1]), server.run)


def _refusal(text: str, status: int) -> Any:
    if request.path.startswith("/api/"):
        return {"error": text}, status
    return Response(text, status, mimetype="text/plain")
