"""Read an analyst's files, as they are published or saved, into the tidy tables.

Input that cannot be used raises `InputError`, which names the file, row, column and cause.
Whatever is dropped or assumed is reported as a `Notice`. `_pipeline.py` lists the steps.
"""

from ._tidy import read_arrivals, read_cases, read_flows, read_observed, read_places

__all__ = ["read_arrivals", "read_cases", "read_flows", "read_observed", "read_places"]
