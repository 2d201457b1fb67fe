"""Requests to an application in this process, from made-up addresses. No socket is opened."""

from dataclasses import replace

import httpx

START = 1_800_000_000_000
"""A time, in ms, at which a minute and an hour begin."""


def client_at(app, address):
    transport = httpx.ASGITransport(app, client=(address, 1))
    return httpx.AsyncClient(transport=transport, base_url="http://localhost")


def with_clock(service, now=(START,)):
    return replace(service, now=lambda: now[0])
