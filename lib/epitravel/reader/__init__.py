"""Read an analyst's CSV, TSV or xlsx files, as people save them, into the four tidy tables.

Input that cannot be used raises `InputError`, which names the file, row, column and cause.
Whatever is dropped or assumed is reported as a `Notice`.
"""

from ._tidy import read_cases, read_flows, read_observed, read_places

__all__ = ["read_cases", "read_flows", "read_observed", "read_places"]
