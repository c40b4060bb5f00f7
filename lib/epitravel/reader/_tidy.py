"""The readers of the tidy tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ._options import Headings, Options, Source
from ._pipeline import read_tables


def read_cases(
    path: Source,
    *,
    columns: Headings | None = None,
    counts: str | None = None,
    dated_by: str | None = None,
    where: Mapping[str, object] | None = None,
    drop: str | Sequence[str] = (),
    rename: Mapping[str, str] | None = None,
    sum_repeats: bool = False,
    encoding: str | None = None,
    date_order: str | None = None,
    week_numbers: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    r"""Read case counts by day and place.

    Parameters
    ----------
    path
        A text file, a workbook or a Parquet file, packed or not; an open file; or a DataFrame.
        A list of these, or a folder, is read as one table.
        Long: `date`, `place`, and `cases` (cumulative) or `new_cases`. Wide: a column per date,
        or a column per place. JHU's layouts need no options.
    columns
        Our name to the file's heading, such as ``{"cases": "totale_casi"}``.
        ``{"place": "county+state"}`` joins two cells with a comma.
    counts : {"cumulative", "daily", "rows"}, optional
        What the counts are; "rows" is a line list, with a row per case. By default `cases` and
        wide files are cumulative, and numbers that contradict this are refused.
    dated_by : {"first", "last"}, optional
        Which day of its week or month a row's date is. By default a Sunday, a Monday or the first
        of a month opens the period, any other day closes it, and a total stands at its date.
    where
        Keep the rows with this value, or one of these values, as in ``{"sex": "all"}``.
    drop
        Places to leave out.
    rename
        Old name to new name.
    sum_repeats
        Add up the rows that share a date and place, such as age groups.
    encoding
        For a text file that has no byte-order mark and is not UTF-8.
    date_order : {"dmy", "mdy"}, optional
        For a file whose dates all read both ways, as 01/02/2020 does.
    week_numbers : {"iso", "mmwr"}, optional
        Whether numbered weeks run from Monday or, as epidemiological weeks do, from Sunday.
    decimal : {"point", "comma"}, optional
        The decimal mark, for a file whose numbers all read both ways, as 1.234 does.
    sheet
        For a workbook with several sheets, or a zip archive with several files.

    Returns
    -------
    pandas.DataFrame
        `date`, `place`, and `cases` or `new_cases`, sorted by date and place. A count that is
        empty or `NA` is a missing day: it is left out with a notice, as is a row with no date.

    Raises
    ------
    InputError
        If the file cannot be read as it is. The message names the row, column and cause.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "cases.csv")
    ...     _ = path.write_text("Date;Town;Cases\n25.02.2020;Lodi;1.250,0\n24.02.2020;Lodi;980")
    ...     read_cases(path, columns={"place": "Town"})
            date place   cases
    0 2020-02-24  Lodi   980.0
    1 2020-02-25  Lodi  1250.0
    """
    return _read("cases", **locals())


def read_flows(
    path: Source,
    *,
    columns: Headings | None = None,
    source: str | None = None,
    flows_per: str | float | None = None,
    where: Mapping[str, object] | None = None,
    drop: str | Sequence[str] = (),
    rename: Mapping[str, str] | None = None,
    sum_repeats: bool = False,
    encoding: str | None = None,
    date_order: str | None = None,
    week_numbers: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    r"""Read the numbers of travellers between places.

    Parameters
    ----------
    path
        `origin`, `destination`, `travellers` and optionally `date`; or a matrix with a row per
        origin and a column per destination.
    source
        The origin of flows that name none.
    flows_per : {"day", "week", "month", "year"} or float, optional
        The days that one row covers. The result is then per day, and a dated row becomes a row
        for each of its days.
    columns, where, drop, rename, sum_repeats, encoding, date_order, week_numbers, decimal, sheet
        As for `read_cases`.

    Returns
    -------
    pandas.DataFrame
        Those columns, sorted by origin, destination and date. `travellers` is never negative.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "flows.csv")
    ...     _ = path.write_text("Origin;Destination;Travellers\nLodi;Milano;1.234")
    ...     read_flows(path, decimal="comma")
      origin destination  travellers
    0   Lodi      Milano      1234.0
    """
    return _read("flows", **locals())


def read_places(
    path: Source,
    *,
    columns: Headings | None = None,
    covariates: Sequence[str] = (),
    where: Mapping[str, object] | None = None,
    drop: str | Sequence[str] = (),
    rename: Mapping[str, str] | None = None,
    sum_repeats: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    r"""Read what is known about each place.

    Parameters
    ----------
    path
        `place` and optionally `group`, `population`, `latitude`, `longitude` and numeric
        covariates.
    covariates
        Columns that must exist and be numeric. Other columns are kept if they are numeric, and
        are otherwise ignored. An empty cell is NaN, which a method refuses if it needs the value.
    columns, where, drop, rename, sum_repeats, encoding, decimal, sheet
        As for `read_cases`. `columns` may also rename a covariate, and `sum_repeats` adds up the
        population only.

    Returns
    -------
    pandas.DataFrame
        Our columns, then the covariates by name, sorted by place. A covariate's name is its
        heading in snake case: `GDP per head` becomes `gdp_per_head`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "places.csv")
    ...     _ = path.write_text("Place,GDP,Capital\nNA,61.5,Napoli\nLO,5.9,Lodi")
    ...     read_places(path, covariates=["gdp"])
      place   gdp
    0    LO   5.9
    1    NA  61.5
    """
    return _read("places", **locals())


def read_observed(
    path: Source,
    *,
    columns: Headings | None = None,
    where: Mapping[str, object] | None = None,
    drop: str | Sequence[str] = (),
    rename: Mapping[str, str] | None = None,
    sum_repeats: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    r"""Read the imported cases that each destination detected.

    Parameters
    ----------
    path
        `place`, `imports` and optionally `detection_factor`.
    columns, where, drop, rename, sum_repeats, encoding, decimal, sheet
        As for `read_cases`.

    Returns
    -------
    pandas.DataFrame
        Those columns, sorted by place. The numbers are never negative.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "observed.tsv")
    ...     _ = path.write_text("Country\tImports\nSingapore\t18\nCanada\t3")
    ...     read_observed(path, columns={"place": "Country"})
           place  imports
    0     Canada      3.0
    1  Singapore     18.0
    """
    return _read("observed", **locals())


def read_arrivals(
    path: Source,
    *,
    columns: Headings | None = None,
    where: Mapping[str, object] | None = None,
    drop: str | Sequence[str] = (),
    rename: Mapping[str, str] | None = None,
    sum_repeats: bool = False,
    encoding: str | None = None,
    date_order: str | None = None,
    week_numbers: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    r"""Read the date of each place's first report.

    Parameters
    ----------
    path
        `place` and `date`. A place without a date has no report yet, and is left out with a
        notice.
    columns, where, drop, rename, sum_repeats, encoding, date_order, week_numbers, decimal, sheet
        As for `read_cases`. `sum_repeats` keeps each place's earliest date.

    Returns
    -------
    pandas.DataFrame
        Those columns, sorted by place.

    Examples
    --------
    >>> import io
    >>> text = io.StringIO("Country,First case\nSpain,27 April 2009\nCanada,26 April 2009")
    >>> read_arrivals(text, columns={"place": "Country", "date": "First case"})
        place       date
    0  Canada 2009-04-26
    1   Spain 2009-04-27
    """
    return _read("arrivals", **locals())


def _read(kind: str, path: Source, columns: Headings | None, **options: Any) -> pd.DataFrame:
    return read_tables({kind: path}, Options({kind: columns}, **options))[kind]
