"""The coordinates of Sui's verifying keys."""

from collections.abc import Iterator

from zkauth.profiles.oidc import networks

_LABELS = {2: ("x", "y"), 4: ("x0", "x1", "y0", "y1")}


def lines() -> Iterator[str]:
    for published in networks.KEYS:
        if published is not networks.KEYS[0]:
            yield ""
        yield from (f"## `{published.name}`", "", "```text")
        yield from _coordinates(published)
        yield "```"


def _coordinates(published: networks.NetworkKey) -> Iterator[str]:
    points = {
        "alpha": published.alpha,
        "beta": published.beta,
        "gamma": published.gamma,
        "delta": published.delta,
        "IC[0]": published.ic_0,
        "IC[1]": published.ic_1,
    }
    for name, coordinates in points.items():
        for label, coordinate in zip(_LABELS[len(coordinates)], coordinates, strict=True):
            yield f"{name:<5} {label:<2} = {coordinate}"
