"""The first address of `epitravel.reader`, kept for the programs that use it."""

from epitravel.reader import read_cases, read_flows, read_observed, read_places

__all__ = ["read_cases", "read_flows", "read_observed", "read_places"]
