"""Histories that end in a login after a revocation."""

from zkauth.profiles.membership.registry import EPOCH
from zkauth_conformance.generators.membership.serve.changes import LAPTOP, TABLET, adding, revoking
from zkauth_conformance.generators.membership.serve.declaring import LOGIN, REVOCATION, refused, valid
from zkauth_conformance.generators.membership.story import Story

UNREVOKED = "membership.unrevoked-root"
ROUTES = LOGIN | REVOCATION


def _revoked(story: Story) -> Story:
    """The phone proves under the root from before its revocation."""
    before = revoking(story).positions["alice"]
    return story.submit().prepare(position=before)


valid(
    "revoked-within-epoch",
    "A revocation waits for its epoch's end.",
    lambda s: _revoked(s).wait(EPOCH - 1).login(),
    UNREVOKED,
    "a root from before a revocation",
    ROUTES,
)
refused(
    "revoked-device",
    UNREVOKED,
    "The revocation's epoch has ended.",
    lambda s: _revoked(s).wait(EPOCH).login(),
)
refused(
    "revoked-late-in-epoch",
    UNREVOKED,
    "The revocation was a millisecond ago, and its epoch has ended.",
    lambda s: _revoked(s).wait(1).login(),
    at=EPOCH - 1,
)


def _long_after(story: Story) -> Story:
    before = revoking(story).positions["alice"]
    return story.submit().at(4 * EPOCH).bystanders().prepare(position=before).login()


refused(
    "revoked-long-ago",
    UNREVOKED,
    "The revocation was eight minutes ago, so the root is still recent. Someone has enrolled since.",
    _long_after,
    at=-4 * EPOCH,
)


def _root_comes_back(story: Story) -> Story:
    first = story.positions["alice"]
    adding(story).submit().change("revoke", LAPTOP)
    return story.wait(EPOCH).prepare(position=first).login()


valid(
    "root-comes-back",
    "A device is added and revoked, which brings back the first root. It counts from the revocation.",
    _root_comes_back,
    UNREVOKED,
    "the root of a revocation whose epoch has ended",
    ROUTES,
)


def _two_revocations(story: Story, second_at: int, login_at: int, *, root_between: bool) -> Story:
    """alice revokes her phone now, adds a tablet, and revokes her laptop. The laptop then tries an older root."""
    before_both = revoking(story).positions["alice"]
    story.submit().change("add", TABLET, by=LAPTOP)
    between = story.positions["alice"]
    story.at(second_at).change("revoke", LAPTOP, by=TABLET)
    return story.at(login_at).prepare(LAPTOP, between if root_between else before_both).login()


refused(
    "first-of-two-revocations",
    UNREVOKED,
    "The root is from before two revocations. Only the first one's epoch has ended.",
    lambda s: _two_revocations(s, EPOCH, EPOCH, root_between=False),
)
refused(
    "second-of-two-revocations",
    UNREVOKED,
    "The root is from between the revocations of two epochs, which have both ended.",
    lambda s: _two_revocations(s, EPOCH, 2 * EPOCH, root_between=True),
)
refused(
    "two-revocations-in-one-epoch",
    UNREVOKED,
    "The root is from between two revocations of an epoch that has ended.",
    lambda s: _two_revocations(s, 1, EPOCH, root_between=True),
)
valid(
    "between-two-revocations",
    "The root is from after a revocation that is in effect, and before one that is not yet.",
    lambda s: _two_revocations(s, EPOCH, 2 * EPOCH - 1, root_between=True),
    UNREVOKED,
    "a root from before a revocation",
    ROUTES | {"an empty slot before a live one": "membership.event"},
    slow=True,
)
