"""The one place where a forecast is kept from seeing the future."""

import pandas as pd

from epitravel.errors import InputError
from epitravel.tidy.checks import as_date
from epitravel.tidy.tables import dates_of


def known_by(
    table: pd.DataFrame, name: str, until: str | pd.Timestamp | None
) -> tuple[pd.DataFrame, pd.Timestamp]:
    """Return the rows that are not dated after `until`, and that date: by default, the last."""
    if "date" not in table:
        raise InputError(f"the {name} table has no column date")
    dates = dates_of(table, name)
    if dates.isna().all():
        raise InputError(f"the {name} table has no dated rows")
    today = dates.max() if until is None else as_date("until", until)
    if dates.min() > today:
        raise InputError(f"the {name} begin on {dates.min().date()}, after {today.date()}")
    return table.assign(date=dates)[~(dates > today)], today
