"""Counting the requests that reach no profile's route."""

from collections.abc import AsyncIterator, Callable

from fastapi import FastAPI, Request, Response
from fastapi.exception_handlers import http_exception_handler
from starlette.exceptions import HTTPException
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from zkauth_service.admission import caller_of
from zkauth_service.errors import Full, Unavailable
from zkauth_service.http.messages import reply_to
from zkauth_service.service import Service


def count_strays(app: FastAPI, service: Service) -> None:
    """Count unknown paths, wrong methods and `/openapi.json`. Routes that are added later are left alone."""

    async def refuse(request: Request, error: HTTPException) -> Response:
        return await _refusal(service, request) or await http_exception_handler(request, error)

    for status in (404, 405):
        app.exception_handler(status)(refuse)
    for route in app.routes:
        if isinstance(route, Route) and route.path == app.openapi_url:
            route.app = counted(route.app, service)


def counted(inner: ASGIApp, service: Service) -> ASGIApp:
    """The same application, behind the limit on an address's requests."""

    async def outer(scope: Scope, receive: Receive, send: Send) -> None:
        refusal = await _refusal(service, Request(scope)) if scope["type"] == "http" else None
        await (refusal or inner)(scope, receive, send)

    return outer


def paced(service: Service) -> Callable[[Request], AsyncIterator[None]]:
    """A dependency for `/health`, which slows an address that polls too often, and refuses only hundreds at once."""

    async def wait_for_a_turn(request: Request) -> AsyncIterator[None]:
        try:
            async with service.admission.polling(caller_of(request)):
                yield
        except Full as error:
            raise HTTPException(429, error.message, {"Retry-After": str(error.retry_after)}) from None

    return wait_for_a_turn


async def _refusal(service: Service, request: Request) -> Response | None:
    """These requests grant nothing, so they are still answered while the store is down."""
    try:
        await service.admission.count(request)
    except Full as error:
        return reply_to(error)
    except Unavailable:
        return None
    return None
