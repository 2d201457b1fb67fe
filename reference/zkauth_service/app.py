"""The application that `zkauth serve` runs."""

from collections.abc import Mapping
from pathlib import Path

from fastapi import APIRouter, FastAPI
from fastapi.responses import JSONResponse

from zkauth import __version__
from zkauth_service.counting import count_strays, counted
from zkauth_service.health import Probe, all_pass
from zkauth_service.http import membership, schnorr, stark
from zkauth_service.pages import Pages
from zkauth_service.service import Service

__all__ = ["create_app"]


def create_app(
    service: Service, routers: Mapping[str, APIRouter] | None = None, *, web: Path | None = None
) -> FastAPI:
    """Each router under its profile's name, with `/health` and `/openapi.json`.

    The default is the three profiles that need no further configuration.
    """
    app = FastAPI(title="zkauth", version=__version__, docs_url=None, redoc_url=None, redirect_slashes=False)
    if routers is None:
        routers = {"schnorr": schnorr.router(service), "stark": stark.router(service)}
        routers["membership"] = membership.router(service)
    for name, router in routers.items():
        app.include_router(router, prefix=f"/{name}")

    probes = [Probe(service.database.check), Probe(service.volatile.check)]

    @app.get(
        "/health",
        responses={503: {"description": "A store does not answer, or takes no writes"}},
    )
    async def health() -> JSONResponse:
        """Whether the stores take writes."""
        headers = {"Cache-Control": "no-store"}
        if await all_pass(probes):
            return JSONResponse({"status": "ok"}, 200, headers)
        return JSONResponse({"status": "unavailable"}, 503, headers)

    count_strays(app, service)
    if web:
        app.mount("/", counted(Pages(web), service))
    return app
