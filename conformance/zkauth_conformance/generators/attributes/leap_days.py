"""Around some midnights the two current days have different thresholds, since 18 years gain or lose a leap day."""

from datetime import UTC, date, datetime, time, timedelta

from zkauth.profiles.attributes import dates
from zkauth.profiles.attributes.relations import BINDING
from zkauth_conformance.generators.attributes.story import AGE, TWO, Story, valid

_YEARS = 18
_MINUTE = 60_000
_MIDNIGHTS = {"leap-day-gained": date(2028, 2, 29), "leap-day-lost": date(2030, 3, 1)}
"""Each is the start of this day."""


def _proving_age(story: Story, now: int, **changes: int) -> Story:
    """The story starts again at `now`."""
    story.now = now
    story.events = []
    return story.register().prove(BINDING).prove(AGE, **changes).present()


def _declare(name: str, day: date, now: int) -> None:
    """The proof is made on `day`, a minute from midnight."""
    least = dates.min_age_days(_YEARS, day)
    valid(
        name,
        f"On {day} the threshold is {least} days, and on the other current day it is not.",
        lambda story: _proving_age(story, now),
        {"two current days with different thresholds": "attributes.threshold"},
    )
    TWO.refused(
        f"{name}-a-day-low",
        "threshold",
        f"{least - 1} days on {day}. The threshold is that of the proof's day, not of the other current one.",
        lambda story: _proving_age(story, now, min_age_days=least - 1),
    )


for _name, _day in _MIDNIGHTS.items():
    _midnight = 1000 * int(datetime.combine(_day, time(), UTC).timestamp())
    _declare(f"before-{_name}", _day - timedelta(days=1), _midnight - _MINUTE)
    _declare(f"after-{_name}", _day, _midnight + _MINUTE)
