"""The proxies whose `X-Forwarded-For` is believed."""

from collections.abc import Sequence
from ipaddress import IPv4Network, IPv6Network, ip_interface, ip_network

from zkauth_service.errors import ConfigurationError

Network = IPv4Network | IPv6Network

_LOCALHOST = (ip_network("127.0.0.1"), ip_network("::1"))
_INTERNAL = ("10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "fc00::/7", "fe80::/10")
_SHORTEST_PREFIX = {4: 12, 6: 28}
"""By IP version. A public network that is wider holds more than one operator's proxies."""

_ADVICE = "write the proxy's own address or network, such as 10.0.0.2, 10.0.0.0/24 or localhost"


def trusted_networks(options: Sequence[str]) -> list[Network]:
    """Each option is a comma-separated list of addresses, networks and `localhost`. Raises `ConfigurationError`."""
    networks: list[Network] = []
    for option in options:
        for entry in option.split(","):
            networks += _networks_of(entry.strip())
    return networks


def _networks_of(entry: str) -> Sequence[Network]:
    if entry.lower() == "localhost":
        return _LOCALHOST
    if entry == "*":
        raise _refusal(entry, "would let any client choose its own address")
    try:
        interface = ip_interface(entry)
    except ValueError:
        raise _refusal(entry, "is no IP address or network") from None
    network = _without_mapping(interface.network)
    if _is_too_wide(network):
        raise _refusal(entry, "is so wide that clients in it could choose their own addresses")
    if network.network_address.is_unspecified:
        raise _refusal(entry, "is no address that a proxy connects from")
    if int(interface.ip) != int(interface.network.network_address):
        raise _refusal(entry, f"could mean the address {interface.ip} or the network {interface.network}")
    return [network]


def _without_mapping(network: Network) -> Network:
    """An IPv4 proxy shows as an IPv4 address, so `::ffff:10.0.0.2` would never match."""
    if isinstance(network, IPv6Network) and network.network_address.ipv4_mapped is not None:
        return IPv4Network((network.network_address.ipv4_mapped, network.prefixlen - 96))
    return network


def _is_too_wide(network: Network) -> bool:
    for internal in map(ip_network, _INTERNAL):
        if network.network_address in internal and network.broadcast_address in internal:
            return False
    return network.prefixlen < _SHORTEST_PREFIX[network.version]


def _refusal(entry: str, cause: str) -> ConfigurationError:
    return ConfigurationError(f"--trust-proxy '{entry}' {cause}; {_ADVICE}")
