"""The room's addresses: one page, its script and style, and one expert's own state and answers."""

from dataclasses import asdict
from pathlib import Path

from pydantic import BaseModel, ValidationError
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from riskcore.store.database import StorageError
from riskcore.store.studies import Revision
from riskcore.store.workshops import Workshops
from riskcore.study.errors import StudyError
from riskcore.study.model import Answer, Expert, Kind
from riskcore.workshop.expert_view import expert_view

_WEB = Path(__file__).parent / "web"
_LARGEST_BODY = 16_000
_NO_ENTRY = "This link does not work. Ask the facilitator for your personal link."
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",  # the address is the secret
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
}


class _Tap(BaseModel):
    round: int
    event: str
    term: str
    reason: str = ""
    kind: Kind | None = None  # whose question the phone showed


class _NoEntryError(Exception):
    """A wrong link, a revoked one and a missing page all look the same."""


def room_app(workshops: Workshops) -> Starlette:
    # The handlers call SQLite directly, one at a time: a write takes milliseconds, and threads
    # would only queue for its lock.
    revisions: dict[str, Revision] = {}

    def admit(request: Request) -> tuple[Revision, Expert]:
        link = workshops.follow(request.path_params["token"])
        revision = link and workshops.studies.get(
            link.study_id, unless=revisions.get(link.study_id)
        )
        if link and revision:
            revisions[link.study_id] = revision
            for expert in revision.study.experts:
                if expert.identity == link.expert:
                    return revision, expert
        raise _NoEntryError

    def file(name: str, kind: str) -> Response:
        return Response((_WEB / name).read_bytes(), media_type=kind, headers=_HEADERS)

    async def page(request: Request) -> Response:
        admit(request)
        return file("form.html", "text/html")

    async def script(_request: Request) -> Response:
        return file("form.js", "text/javascript")

    async def style(_request: Request) -> Response:
        return file("form.css", "text/css")

    async def state(request: Request) -> Response:
        revision, expert = admit(request)
        held = workshops.current(revision.study_id, expert.identity)
        return JSONResponse(asdict(expert_view(revision.study, held, expert)), headers=_HEADERS)

    async def answer(request: Request) -> Response:
        admit(request)
        body = b""
        async for chunk in request.stream():
            if len(body := body + chunk) > _LARGEST_BODY:
                return _message("That answer is too long.", 413)
        try:
            tap = _Tap.model_validate_json(body)
        except ValidationError:
            return _message("That answer could not be read. Reload the page.", 400)
        revision, expert = admit(request)  # again: the link may have been revoked meanwhile
        given = Answer(
            event=tap.event, expert=expert.identity, term=tap.term, reason=tap.reason, via="phone"
        )
        workshops.answer(revision, tap.round, [given], tap.kind)
        return _message("Saved", 200)

    async def no_entry(_request: Request, _error: Exception) -> Response:
        return _message(_NO_ENTRY, 404)

    async def refused(_request: Request, error: Exception) -> Response:
        if isinstance(error, StorageError):  # its text names the facilitator's folders
            return _message("The facilitator's computer cannot save just now.", 503)
        return _message(str(error), 409)

    app = Starlette(
        routes=[
            Route("/form.js", script),
            Route("/form.css", style),
            Route("/r/{token}", page),
            Route("/r/{token}/state", state),
            Route("/r/{token}/answer", answer, methods=["POST"]),
        ],
        exception_handlers={
            404: no_entry,
            405: no_entry,
            _NoEntryError: no_entry,
            StudyError: refused,
        },
    )
    app.router.redirect_slashes = False
    return app


def _message(text: str, status: int) -> Response:
    return PlainTextResponse(text, status, headers=_HEADERS)
