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
from zkauth_service import bodies, strict_json
from zkauth_service.admission import caller_of
from zkauth_service.callers import CALLER, Caller
from zkauth_service.cookies import without_escaped_cookies
from zkauth_service.errors import Full, Unavailable
from zkauth_service.service import Service

log = logging.getLogger("zkauth")

Handler = Callable[[Request], Coroutine[Any, Any, Response]]
Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])

KIB = bodies.KIB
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


def reply_to(error: Refusal | RequestValidationError | Unavailable | Full, failure: Any = Error) -> Response:
    """The refusal that an error calls for, with `failure.of(refusal)` as its body."""
    refusal = _as_refusal(error)
    headers = refusal.headers | {"Cache-Control": "no-store"}
    return JSONResponse(failure.of(refusal).model_dump(), refusal.status, headers)


def largest_body(size: int) -> Callable[[Endpoint], Endpoint]:
    """Declare, under `@routes.post`, that a route takes more than `SMALL_BODY` bytes.

    Such a route counts as costly: all of them together get only a part of the threads.
    """

    def declare(endpoint: Endpoint) -> Endpoint:
        vars(endpoint)["largest_body"] = size
        return endpoint

    return declare


def creates_account(endpoint: Endpoint) -> Endpoint:
    """Declare, under `@routes.post`, that a route's requests count against the limit on new accounts."""
    vars(endpoint)["creates_account"] = True
    return endpoint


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

    def get_route_handler(self) -> Handler:
        handle = super().get_route_handler()

        async def guarded(request: Request) -> Response:
            request = Request(without_escaped_cookies(request.scope), request.receive)
            caller = caller_of(request)
            token = CALLER.set(caller)
            try:
                response = await self._admit(request, caller, handle)
            except (Refusal, RequestValidationError, Unavailable, Full) as error:
                response = reply_to(error, self.failure)
            finally:
                CALLER.reset(token)
            response.headers.setdefault("Cache-Control", "no-store")
            return response

        return guarded

    async def _admit(self, request: Request, caller: Caller, handle: Handler) -> Response:
        """Count, read, parse and handle, in that order. Each step costs more than the one before."""
        admission = self.service.admission
        largest = getattr(self.endpoint, "largest_body", SMALL_BODY)
        has_body = request.method == "POST"
        await admission.count(request)
        async with admission.holding_a_body(caller):
            content = await _read(request, largest) if has_body else b""
            async with admission.working(caller, costly=largest > SMALL_BODY):
                if has_body:
                    request = _parse(request, content)
                if getattr(self.endpoint, "creates_account", False):
                    await admission.count_new_account(caller)
                return await handle(request)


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


async def _read(request: Request, largest: int) -> bytes:
    if request.headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
        raise Refusal(415, "UNSUPPORTED_MEDIA_TYPE", "Send the body as application/json")
    try:
        return await bodies.receive(request, largest)
    except bodies.TooLarge as error:
        raise Refusal(413, "BODY_TOO_LARGE", str(error)) from None
    except TimeoutError:
        raise Refusal(408, "REQUEST_TIMEOUT", "The body took too long to arrive") from None
    except ClientDisconnect:
        raise Refusal(400, "INVALID_ENCODING", "The body is not whole") from None


def _parse(request: Request, content: bytes) -> Request:
    """The same request, for FastAPI to find its body read and parsed."""
    read = _Parsed(request.scope, request.receive)
    read.content = content
    try:
        text = content.decode()
        bodies.check_tokens(text)
        read.parsed = strict_json.loads(text)
    except UnicodeError:
        raise Refusal(400, "INVALID_ENCODING", "The body is not whole UTF-8 text") from None
    except bodies.TooLarge as error:
        raise Refusal(413, "BODY_TOO_LARGE", str(error)) from None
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
