"""Dates, day counts and coming of age."""

import re
from contextlib import suppress
from datetime import date

from zkauth.conventions import implements, require

EPOCH = date(1900, 1, 1)


def parse_date(text: str) -> date:
    """A date may be a birth date, so the facts of a rejection do not quote it."""
    require(
        re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", text) is not None,
        "attributes.date-form",
        "spelling",
        found="a date in another form",
        allowed="YYYY-MM-DD in ASCII digits",
    )
    parsed = None
    with suppress(ValueError):
        parsed = date.fromisoformat(text)
    require(
        parsed is not None,
        "attributes.date-form",
        "calendar",
        found="a day that does not exist",
        allowed="a day of the Gregorian calendar",
    )
    day = parsed or EPOCH
    require(
        day_count(day) >= 0,
        "attributes.date-form",
        "earliest",
        found="a day before 1900",
        allowed="1900-01-01 or later",
    )
    return day


def day_count(day: date) -> int:
    return (day - EPOCH).days


def date_number(day: date) -> int:
    return 10_000 * day.year + 100 * day.month + day.day


@implements("attributes.age-threshold")
def min_age_days(years: int, today: date) -> int:
    with suppress(ValueError):
        return (today - today.replace(year=today.year - years)).days
    return (today - date(today.year - years, 2, 28)).days
