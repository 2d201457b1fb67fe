"""Counting the requests that reach no profile's route."""

from fastapi import FastAPI, Request, Response
from fastapi.exception_handlers import http_exception_handler
from starlette.exceptions import HTTPException
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from zkauth_service.admission import caller_of
from zkauth_service.cookies import without_escaped_cookies
from zkauth_service.errors import Full, Unavailable
from zkauth_service.http.messages import reply_to
from zkauth_service.service import Service


def count_strays(app: FastAPI, service: Service) -> None:
    """Count unknown paths, wrong methods and `/openapi.json`, and pace `/health`. Later routes are left alone."""

    async def refuse(request: Request, error: HTTPException) -> Response:
        return await _refusal(service, request) or await http_exception_handler(request, error)

    for status in (404, 405):
        app.exception_handler(status)(refuse)
    for route in app.routes:
        if isinstance(route, Route) and route.path == app.openapi_url:
            route.app = counted(route.app, service)
        if isinstance(route, Route) and route.path == "/health":
            route.app = _paced(route.app, service)


def counted(inner: ASGIApp, service: Service) -> ASGIApp:
    """The same application, behind the limit on an address's requests."""

    async def outer(scope: Scope, receive: Receive, send: Send) -> None:
        refusal = await _refusal(service, Request(scope)) if scope["type"] == "http" else None
        await (refusal or inner)(scope, receive, send)

    return outer


def _paced(inner: ASGIApp, service: Service) -> ASGIApp:
    """It slows an address that polls too often, and refuses only one with hundreds of polls at once."""

    async def outer(scope: Scope, receive: Receive, send: Send) -> None:
        try:
            async with service.admission.polling(caller_of(Request(scope))):
                await inner(without_escaped_cookies(scope), receive, send)
        except Full as error:
            await reply_to(error)(scope, receive, send)

    return outer


async def _refusal(service: Service, request: Request) -> Response | None:
    """These requests grant nothing, so they are still answered while the store is down."""
    try:
        await service.admission.count(request)
    except Full as error:
        return reply_to(error)
    except Unavailable:
        return None
    return None
