"""Roots that go out of use. These tests wait, so they come last."""

import time

from zkauth.profiles.membership.registry import EPOCH, GRACE
from zkauth_conformance.live.servers.membership.actors import Member, after_revocation
from zkauth_conformance.live.servers.membership.logins import refuses_root
from zkauth_conformance.runner.probes import server_probe
from zkauth_conformance.runner.target import Target


@server_probe("membership/server/revoked-device", "membership.unrevoked-root")
def revoked_device(target: Target) -> None:
    """A revoked device logs in under the earlier root, once the epoch has ended. That is at most a minute later."""
    household = target.shared(after_revocation)
    epoch_left = (EPOCH - household.event_time % EPOCH) / 1000
    time.sleep(max(0, household.at + epoch_left + 0.5 - time.monotonic()))
    refuses_root(household.second, "a revoked device's login")


@server_probe("membership/server/old-root", "membership.recent-root", slow=True)
def old_root(target: Target) -> None:
    """The root was replaced ten minutes and two seconds ago."""
    member = Member(target).enrol()
    Member(target).enrol()
    time.sleep(GRACE / 1000 + 2)
    refuses_root(member, "a root that is no longer recent")
