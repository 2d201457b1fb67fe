"""Counts and shapes in messages."""

_MOST_SHOWN = 3


def counted(count: int, noun: str) -> str:
    return f"one {noun}" if count == 1 else f"{count:,} {noun}s"


def shape_of_inputs(circuits: int, columns: int) -> str:
    """Such as `[[[…], […]]]`, for one circuit of two columns."""
    return _repeated(_repeated("[…]", columns), circuits)


def _repeated(item: str, count: int) -> str:
    if count > _MOST_SHOWN:
        return f"[{item} × {count}]"
    return f"[{', '.join([item] * count)}]"
