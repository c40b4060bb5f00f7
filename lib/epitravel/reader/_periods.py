"""Turn flows for a week, a month or a year into travellers per day."""

import numpy as np
import pandas as pd

from epitravel.errors import InputError, notify, option
from epitravel.tidy.spacing import date_step, describe_step

from ._limits import check_size
from ._options import PERIODS

CALENDAR = {"month": "M", "year": "Y"}
# February is a tenth shorter than 31 days.
SHORTEST_SHARE = 0.9


def per_day(flows: pd.DataFrame, period: str | float, file: str) -> pd.DataFrame:
    """Spread each row evenly over its days. `flows` is sorted by route and date, and stays so."""
    days = PERIODS[period] if isinstance(period, str) else period
    if "date" not in flows:
        return flows.assign(travellers=flows["travellers"] / days)
    said = option("flows_per", period if isinstance(period, str) else f"{period:g}")
    starts, lengths = flows["date"], np.full(len(flows), days)
    if period in CALENDAR:
        periods = starts.dt.to_period(CALENDAR[str(period)])
        starts = periods.dt.start_time.dt.as_unit("ns")
        lengths = (periods.dt.end_time - starts).dt.days.to_numpy() + 1
    routes = starts.groupby([flows["origin"], flows["destination"]], observed=True)
    to_next = (routes.shift(-1) - starts).dt.days.to_numpy()
    if (overlaps := to_next < SHORTEST_SHARE * lengths).any():
        one, other = (flows.iloc[overlaps.argmax() + step] for step in (0, 1))
        raise InputError(
            f"{file}: the dates contradict {said}, since {one['origin']!r} to "
            f"{one['destination']!r} has rows for both {one['date'].date()} and "
            f"{other['date'].date()}."
        )
    step = date_step(flows["date"])
    if step and SHORTEST_SHARE * (PERIODS[step] if isinstance(step, str) else step) > days:
        notify(
            f"{file}: the dates are {describe_step(step)}, so with {said} the days between "
            "have no flows."
        )
    # With 30 for a month, a row still reaches to the next.
    joins = SHORTEST_SHARE * to_next <= lengths
    spans = np.where(joins, to_next, np.ceil(lengths)).astype(int)
    check_size(f"{file}, spread over days,", cells=4.0 * spans.sum())
    rows = np.arange(len(flows)).repeat(spans)
    offsets = np.arange(len(rows)) - (spans.cumsum() - spans)[rows]
    return flows.take(rows).assign(
        date=starts.to_numpy()[rows] + offsets.astype("timedelta64[D]"),
        travellers=(flows["travellers"].to_numpy() / lengths)[rows],
    )
