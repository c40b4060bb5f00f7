"""Take the cells of a DataFrame or a Parquet file."""

import importlib
import io
import re

import numpy as np
import pandas as pd

from epitravel.errors import InputError
from epitravel.tidy.names import clean_name

from ._limits import check_size
from ._table import Table, as_cell


def frame_table(frame: pd.DataFrame, file: str) -> Table:
    """An index that holds names or dates becomes the first columns."""
    index, columns = frame.index, frame.columns
    if columns.nlevels > 1:
        raise InputError(f"{file} has {columns.nlevels} levels of headings. Keep only one.")
    whole = pd.api.types.is_integer_dtype(index)
    # Unnamed whole numbers only count the rows, unless they are the codes of a matrix.
    counting = whole and index.name is None and not index.isin(columns).any()
    levels = [i for i, name in enumerate(index.names) if not counting and name not in columns]
    labels = [*(index.names[level] for level in levels), *columns]
    # pandas makes up "Unnamed: 0" for an empty heading.
    headings = [re.sub(r"^Unnamed: \d+$", "", clean_name(as_cell(label))) for label in labels]
    arrays = [index.get_level_values(level).array for level in levels]
    arrays += [column.array for _, column in frame.items()]
    cells = pd.DataFrame(dict(enumerate(arrays)), copy=False)
    rows = index.to_numpy() if counting else np.arange(len(cells))
    return Table(file, headings, cells, rows)


def parquet_table(data: bytes, file: str) -> Table:
    try:
        # Not a dependency: merely installing it changes how pandas stores text.
        parquet = importlib.import_module("pyarrow.parquet")
    except ImportError:
        raise InputError(
            f"{file} is a Parquet file, which needs pyarrow: pip install pyarrow."
        ) from None
    try:
        opened = parquet.ParquetFile(io.BytesIO(data))
        about = opened.metadata
        unpacked = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        check_size(file, unpacked, about.num_rows * about.num_columns)
        frame = opened.read().to_pandas()
    except InputError:
        raise
    except (OSError, ValueError, NotImplementedError) as error:
        raise InputError(f"{file} is a damaged Parquet file: {error}") from None
    table = frame_table(frame, file)
    table.rows = np.arange(len(table.rows)) + 1
    return table
