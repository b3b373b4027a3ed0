"""Serves the page on loopback, to whoever holds its token."""

from __future__ import annotations

import asyncio
import secrets
import socket
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from aiohttp import web

from ..errors import UserError
from .tuner import Tuner

_PAGE = Path(__file__).with_name("page")
_FILES = {
    "/": ("index.html", "text/html"),
    "/tune.css": ("tune.css", "text/css"),
    "/tune.js": ("tune.js", "text/javascript"),
    "/controls.js": ("controls.js", "text/javascript"),
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_WATCH_S, _LARGEST_REQUEST = 1.0, 4096

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


class Server:
    """The board is slow and takes one thing at a time, so one thread does all the talking."""

    def __init__(self, tuner: Tuner) -> None:
        self._tuner, self._worker = tuner, ThreadPoolExecutor(1)
        self._socket = socket.create_server(("127.0.0.1", 0))
        port = self._socket.getsockname()[1]
        self._hosts = (f"127.0.0.1:{port}", f"localhost:{port}")
        self._token = secrets.token_urlsafe(16)
        self.address = f"http://{self._hosts[0]}/?token={self._token}"
        self._state: dict[str, Any] = tuner.state() | {"revision": 0}
        self._profile = tuner.profile_text()

    async def serve(self) -> None:
        """Until it is cancelled."""
        app = web.Application(middlewares=[self._guard], client_max_size=_LARGEST_REQUEST)
        app.add_routes([web.get(path, self._file) for path in _FILES])
        app.add_routes(
            [
                web.get("/state", self._get_state),
                web.get("/lampcard.json", self._download),
                web.post("/{action:change|pattern|undo|save}", self._act),
            ]
        )
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)
        await runner.setup()
        try:
            await web.SockSite(runner, self._socket).start()
            while True:
                await asyncio.sleep(_WATCH_S)
                await self._on_the_board(self._tuner.watch)
        finally:
            await runner.cleanup()
            self._worker.shutdown(cancel_futures=True)

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        """Another site's page can reach loopback too, by a request of its own or by its DNS."""
        host = request.headers.get("Host")
        if (
            host not in self._hosts
            or request.headers.get("Origin", f"http://{host}") != f"http://{host}"
        ):
            raise web.HTTPForbidden(text="lampcard tune answers only its own page")
        token = request.headers.get("X-Token") or request.query.get("token", "")
        if request.method != "GET" or request.path not in _FILES:
            if not token.isascii() or not secrets.compare_digest(token, self._token):
                raise web.HTTPForbidden(text="open the address that lampcard tune printed")
        response = await handler(request)
        response.headers.update(_HEADERS)
        return response

    async def _on_the_board(self, action: Callable[[], None]) -> str:
        """Returns why it was refused, if it was."""

        def work() -> str:
            try:
                action()
                return ""
            except UserError as error:
                return str(error)
            finally:
                state = self._tuner.state() | {"revision": self._state["revision"]}
                if state != self._state:
                    self._profile = self._tuner.profile_text()
                    self._state = state | {"revision": state["revision"] + 1}

        return await asyncio.get_running_loop().run_in_executor(self._worker, work)

    async def _file(self, request: web.Request) -> web.Response:
        name, kind = _FILES[request.path]
        return web.Response(body=(_PAGE / name).read_bytes(), content_type=kind, charset="utf-8")

    async def _get_state(self, request: web.Request) -> web.Response:
        known = request.query.get("known") == str(self._state["revision"])
        return web.json_response({} if known else {"state": self._state})

    async def _download(self, request: web.Request) -> web.Response:
        headers = {"Content-Disposition": 'attachment; filename="lampcard.json"'}
        return web.Response(text=self._profile, content_type="application/json", headers=headers)

    async def _act(self, request: web.Request) -> web.Response:
        try:
            given = await request.json()
        except (ValueError, RecursionError):
            given = None
        if not isinstance(given, dict):
            raise web.HTTPBadRequest(text="send a JSON object")
        tuner = self._tuner
        actions: dict[str, Callable[[], None]] = {
            "change": lambda: tuner.change(
                given.get("control"), given.get("value"), given.get("gesture")
            ),
            "pattern": lambda: tuner.show(given.get("pattern")),
            "undo": tuner.undo,
            "save": tuner.save,
        }
        refusal = await self._on_the_board(actions[request.match_info["action"]])
        answer = {"state": self._state, "refusal": refusal}
        return web.json_response(answer, status=422 if refusal else 200)
