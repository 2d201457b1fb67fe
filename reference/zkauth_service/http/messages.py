"""Reading requests strictly, and refusing them in each profile's form."""

import logging
from collections.abc import Callable, Coroutine, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from inspect import iscoroutinefunction
from typing import Any, TypeVar

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.routing import APIRoute
from pydantic import BaseModel, ConfigDict
from starlette.requests import ClientDisconnect

from zkauth import Rejected
from zkauth.conventions import implements
from zkauth_service import strict_json
from zkauth_service.admission import limit_address
from zkauth_service.errors import Full, Unavailable
from zkauth_service.service import Service

log = logging.getLogger("zkauth")

Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])

KIB = 1024
SMALL_BODY = 16 * KIB
"""The largest body of a route that declares none."""

Reply = tuple[int, str, str]
"""The status, code and message of a refusal."""

NAME_TAKEN: Reply = (409, "REGISTRATION_FAILED", "The name is taken")
PROOF_INVALID: Reply = (401, "PROOF_INVALID", "Proof verification failed")
UNSUPPORTED_SUITE: Reply = (400, "UNSUPPORTED_SUITE", "This suite or pattern is not offered")
MALFORMED: Reply = (400, "INVALID_ENCODING", "The request breaks {requirement}")


class Refusal(Exception):
    def __init__(self, status: int, code: str, message: str, retry_after: int | None = None) -> None:
        self.status, self.code, self.message = status, code, message
        self.headers = {"Retry-After": str(retry_after)} if retry_after else {}


class Body(BaseModel):
    model_config = ConfigDict(
        strict=True, frozen=True, hide_input_in_errors=True, use_attribute_docstrings=True
    )


class ErrorDetail(Body):
    code: str
    message: str


class Error(Body):
    error: ErrorDetail

    @classmethod
    def of(cls, refusal: Refusal) -> "Error":
        return cls(error=ErrorDetail(code=refusal.code, message=refusal.message))


def largest_body(size: int) -> Callable[[Endpoint], Endpoint]:
    """Declare, under `@routes.post`, that a route takes more than `SMALL_BODY` bytes."""

    def declare(endpoint: Endpoint) -> Endpoint:
        vars(endpoint)["largest_body"] = size
        return endpoint

    return declare


@implements("http.body-size", "http.strict-json", "http.malformed", "http.media-type", "http.no-store")
class Route(APIRoute):
    """It needs no middleware or handler of the application's, so a router can be mounted in any."""

    service: Service
    failure: Any = Error

    def __init__(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        @wraps(endpoint)
        async def in_thread(**arguments: Any) -> Any:  # FastAPI would use a second thread for the reply.
            return await run_in_threadpool(endpoint, **arguments)

        super().__init__(path, endpoint if iscoroutinefunction(endpoint) else in_thread, **options)

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        largest = getattr(self.endpoint, "largest_body", SMALL_BODY)

        async def guarded(request: Request) -> Response:
            try:
                await run_in_threadpool(limit_address, self.service, request)
                if request.method == "POST":
                    request = await _read(request, largest)
                response = await handle(request)
            except (Refusal, RequestValidationError, Unavailable, Full) as error:
                refusal = _as_refusal(error)
                response = JSONResponse(
                    self.failure.of(refusal).model_dump(), refusal.status, refusal.headers
                )
            response.headers["Cache-Control"] = "no-store"
            return response

        return guarded


def profile_router(service: Service, profile: str, failure: type[Body] = Error) -> APIRouter:
    """`failure.of(refusal)` is the body of a refusal."""
    refusals: dict[int | str, Any] = {
        status: {"model": failure, "description": "Refused"} for status in ("4XX", 503)
    }
    route_class = type("ProfileRoute", (Route,), {"service": service, "failure": failure})
    return APIRouter(route_class=route_class, tags=[profile], responses=refusals)


@implements("http.no-enumeration")
@contextmanager
def refusing(action: str, replies: Mapping[str, Reply], otherwise: Reply) -> Iterator[None]:
    """`replies` are by requirement or by topic. The log gets the requirement, and nothing from the request."""
    try:
        yield
    except Rejected as rejection:
        id = rejection.requirement
        log.info("%s refused: %s", action, id)
        status, code, message = replies.get(id) or replies.get(id.partition(".")[0]) or otherwise
        raise Refusal(status, code, message.format(requirement=id)) from None


class _Parsed(Request):
    content: bytes
    parsed: Any

    async def body(self) -> bytes:
        return self.content

    async def json(self) -> Any:
        return self.parsed


async def _read(request: Request, largest: int) -> Request:
    if request.headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
        raise Refusal(415, "UNSUPPORTED_MEDIA_TYPE", "Send the body as application/json")
    content, read = bytearray(), _Parsed(request.scope, request.receive)
    try:
        async for chunk in request.stream():
            content += chunk
            if len(content) > largest:
                raise Refusal(
                    413, "BODY_TOO_LARGE", f"The body is larger than the limit of {largest // KIB} KiB"
                )
        read.content, read.parsed = bytes(content), strict_json.loads(content.decode())
    except (UnicodeError, ClientDisconnect):
        raise Refusal(400, "INVALID_ENCODING", "The body is not whole UTF-8 text") from None
    except ValueError as error:
        raise Refusal(400, "INVALID_ENCODING", f"The body is {error}") from None
    return read


def _as_refusal(error: Refusal | RequestValidationError | Unavailable | Full) -> Refusal:
    match error:
        case RequestValidationError():
            first = error.errors()[0]
            member = ".".join(map(str, first["loc"][1:])) or "the body"
            if first["type"] == "missing":
                return Refusal(400, "MISSING_FIELD", f"Missing required field: {member}")
            cause = first["msg"].removeprefix("Value error, ")
            return Refusal(400, "INVALID_ENCODING", f"Invalid {member!a}: {cause}")
        case Unavailable():
            log.error("%s", error)
            return Refusal(503, "UNAVAILABLE", "The service is unavailable; try again later", 5)
        case Full():
            return Refusal(429, "RATE_LIMITED", error.message, error.retry_after)
    return error
