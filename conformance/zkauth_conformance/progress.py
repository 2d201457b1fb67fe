"""Progress on a terminal, and none in a pipe. It goes to standard error, and is wiped when the work ends."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.console import Console
    from rich.progress import Progress, ProgressColumn

T = TypeVar("T")


def track(items: Sequence[T], description: str) -> Iterable[T]:
    """The items, under a bar that counts them."""
    if not _is_watched():
        return items
    from rich import progress

    return progress.track(items, description, console=_console(), transient=True)


@contextmanager
def bar(description: str, total: int) -> Iterator[Callable[[], None]]:
    """For work of `total` equal steps. Call what it gives after each."""
    if not _is_watched():
        yield lambda: None
        return
    from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeRemainingColumn

    label = TextColumn("{task.description}", markup=False)
    with _display(label, BarColumn(), TaskProgressColumn(), TimeRemainingColumn()) as display:
        task = display.add_task(description, total=total)
        yield lambda: display.advance(task)


@contextmanager
def spinner(description: str) -> Iterator[None]:
    """For one slow step that cannot be counted. It shows the time that has passed."""
    if not _is_watched():
        yield
        return
    from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

    label = TextColumn("{task.description}", markup=False)
    with _display(SpinnerColumn("line"), label, TimeElapsedColumn()) as display:
        display.add_task(description, total=None)
        yield


def _is_watched() -> bool:
    """A dumb terminal cannot draw a line again."""
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def _console() -> "Console":
    from rich.console import Console

    return Console(stderr=True, color_system=None if os.environ.get("NO_COLOR") else "auto")


def _display(*columns: "ProgressColumn") -> "Progress":
    """Standard output is left alone, since it may be a file."""
    from rich.progress import Progress

    return Progress(*columns, console=_console(), transient=True, redirect_stdout=False)
