"""From inputs to tidy tables: open, find the table, reshape, select, parse, check, and join.

Rows are selected before they are parsed, so that one which is not wanted need not be valid.
The files of one table are opened and reshaped one by one, and then go on together.
"""

from collections.abc import Mapping

import pandas as pd

from epitravel.errors import InputError, held_notices, notify, option
from epitravel.tidy.spacing import PERIOD, UNIT_GIVEN

from ._columns import Found, wanted_headings
from ._counts import check_kind, choose_counts, report_weekly_batches
from ._header import trim
from ._limits import check_size
from ._open import label, open_table
from ._options import COLUMNS, KEYS, Options, Source
from ._overlaps import SUMMED, report_total_row, settle_overlaps
from ._parse import SPAN, parse_records
from ._periods import per_day
from ._pieces import add_from_name, end_to_end, pieces_of
from ._repeats import count_rows, report_repeated_cases, settle_repeats
from ._select import filter_rows, report_unused, select_records
from ._shapes import reshape
from ._spans import drop_longer_periods, period_read
from ._spellings import join_between, join_within, names_as_text
from ._table import NoRows, Records
from ._unknowns import drop_missing, drop_undated

# In `DataFrame.attrs`, the columns of a table that we returned. What the user settled then, such
# as the kind of counts, is not questioned when a method reads that table again.
JUDGED = "read_as"


@held_notices()
def read_tables(inputs: Mapping[str, Source], options: Options) -> dict[str, pd.DataFrame]:
    """Read each input as the table that its key names, and match the names between them."""
    tables, problems = {}, []
    for kind in filter(inputs.__contains__, COLUMNS):
        try:
            tables[kind] = _read_table(inputs[kind], kind, options)
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError(" Also, ".join(dict.fromkeys(problems)))
    report_unused(options)
    join_between(tables, {kind: label(inputs[kind], kind) for kind in tables}, options.source)
    return {kind: names_as_text(table) for kind, table in tables.items()}


@held_notices(one_of_a_kind=True)
def _read_table(source: Source, kind: str, options: Options) -> pd.DataFrame:
    earlier = source.attrs if isinstance(source, pd.DataFrame) else {}
    judged = JUDGED in earlier and earlier[JUDGED] == list(getattr(source, "columns", ()))

    records, found = _records(source, kind, options)
    table = records.table
    select_records(records, kind, options, judged=judged)
    frame = drop_undated(parse_records(records, kind, options), records, kind)
    if kind == "cases" and options.until is not None and frame["date"].min() <= options.until:
        frame = frame[frame["date"] <= options.until]
    period = None
    if kind in ("cases", "flows") and (not judged or SPAN in frame):
        frame, period = drop_longer_periods(frame, records, options)

    keys = [key for key in KEYS[kind] if key in frame]
    line_list = kind == "cases" and options.counts == "rows"
    frame = join_within(frame, records, keys, repeats_expected=line_list or options.sum_repeats)
    if line_list:
        report_repeated_cases(frame, records, options)
        frame = count_rows(frame, records)
        report_weekly_batches(frame, "new_cases", table.file)
    else:
        frame = settle_repeats(frame, records, kind, keys, options)
        if kind == "cases":
            frame = _checked_cases(frame, records, found, judged=judged)
        elif kind in ("flows", "observed"):
            frame = drop_missing(frame, records, "travellers" if kind == "flows" else "imports")
    if kind in SUMMED and not judged:
        report_total_row(frame, table.file, kind, options)
    if kind == "flows":
        frame = _daily_flows(frame, table.file, options, converted=UNIT_GIVEN in earlier)

    ours = [name for name in COLUMNS[kind] if name in frame]
    frame = frame[ours + [name for name in frame if name not in ours]].reset_index(drop=True)
    if kind == "cases":
        if known := period._asdict() if period else earlier.get(PERIOD):
            frame.attrs[PERIOD] = known
        frame.attrs[PERIOD] = period_read(frame, records, options)._asdict()
    frame.attrs[JUDGED] = list(frame)
    return frame


def _records(source: Source, kind: str, options: Options) -> tuple[Records, Found]:
    """The records of all the table's files, and the columns found in the last."""
    pieces, parts, empty = pieces_of(source, kind), [], []
    for piece in pieces:
        try:
            table = open_table(piece, kind, wanted_headings(kind, options), options)
            trim(table)
            add_from_name(table, piece, kind, options, alone=pieces[0] is source)
            columns = Found(table, kind, options)
            filter_rows(columns)
            parts.append(reshape(columns))
            found = columns
        except NoRows as error:
            empty.append(error)
        check_size(label(source, kind), cells=sum(len(part.rows) for part in parts))
    if not parts:
        raise InputError(str(empty[0]))
    for each in empty:
        notify(f"{each} The other files were read.")
    return end_to_end(parts, label(source, kind)), found


def _checked_cases(
    frame: pd.DataFrame, records: Records, found: Found, *, judged: bool
) -> pd.DataFrame:
    file, options = records.table.file, found.options
    frame = choose_counts(frame, records)
    name, *other = (name for name in ("cases", "new_cases") if name in frame)
    # The first new count is empty where it was found by subtraction.
    if other and frame["new_cases"].hasnans:
        frame = frame.drop(columns=other)
    frame = drop_missing(frame, records, name)
    if not judged:
        frame = settle_overlaps(frame, records, name, options)
        headed_daily = not (records.wide or "cases" in found.at)
        check_kind(frame, records, name, options, headed_daily=headed_daily)
        report_weekly_batches(frame, name, file)
    return frame


def _daily_flows(
    frame: pd.DataFrame, file: str, options: Options, *, converted: bool
) -> pd.DataFrame:
    if converted and options.flows_per not in (None, "day", 1):
        raise InputError(
            f"{file} was made per day when it was read, so {option('flows_per')} would divide it "
            "a second time."
        )
    if options.flows_per is not None:
        frame = per_day(frame, options.flows_per, file)
    if converted or options.flows_per is not None:
        frame.attrs[UNIT_GIVEN] = "day"
    return frame
