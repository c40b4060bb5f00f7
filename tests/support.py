import os

import numpy as np
import pandas as pd
import pytest


def unavailable(reason):
    if os.environ.get("EPITRAVEL_REQUIRE_ALL"):
        pytest.fail(reason)
    pytest.skip(reason)


def tidy_cases(column="cases", start="2020-03-01", **by_place):
    """One row per place and day; None leaves the day out."""
    rows = [
        (pd.Timestamp(start) + pd.Timedelta(days=day), place, count)
        for place, counts in by_place.items()
        for day, count in enumerate(counts)
        if count is not None
    ]
    return pd.DataFrame(rows, columns=["date", "place", column])


def steady_flows(origin="S", **travellers):
    return pd.DataFrame(
        {"origin": origin, "destination": list(travellers), "travellers": list(travellers.values())}
    )


def shuffled(table, seed):
    return table.iloc[np.random.default_rng(seed).permutation(len(table))]


def rows(frame):
    if "date" in frame:
        frame = frame.assign(date=frame["date"].dt.strftime("%Y-%m-%d"))
    return frame.to_numpy().tolist()
