"""Tables as HTML, each with its own CSV download."""

import base64
import html
import re
from collections.abc import Mapping

import pandas as pd

from epitravel._csv import to_csv
from epitravel.display.text import cell_text
from epitravel.papers.sheet import VERDICTS


def table_html(
    table: pd.DataFrame, caption: str, decimals: int | Mapping[str, int] = 2, csv_label: str = ""
) -> str:
    """A named index becomes the first columns. Columns of whole numbers get no decimals."""
    table = table.reset_index(drop=all(name is None for name in table.index.names))
    columns, heads = [], []
    for name, values in table.items():
        numeric = pd.api.types.is_numeric_dtype(values)
        places = decimals if isinstance(decimals, int) else decimals.get(name, 2)
        if numeric and values.astype(float).round().equals(values.astype(float)):
            places = 0
        kind = ' class="number"' if numeric or name in ("published", "computed") else ""
        heads.append(f'<th scope="col"{kind}>{html.escape(str(name))}</th>')
        texts = [html.escape(cell_text(value, places)) for value in values]
        if name == "verdict":
            texts = [verdict_badge(text) for text in texts]
        columns.append([f"<td{kind}>{text}</td>" for text in texts])
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
    title = html.escape(caption.split(". ")[0].rstrip("."))
    return (
        '<div class="result-table"><div class="scroller" tabindex="0" role="group" '
        f'aria-label="{title}"><table><thead><tr>{"".join(heads)}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>"
        f"{csv_link(table, csv_label + caption.split('. ')[0])}</div>"
    )


def csv_link(table: pd.DataFrame, title: str, text: str = "Download CSV") -> str:
    name = re.sub(r"[^a-z0-9]+", "-", title.lower())[:60].strip("-")
    content = base64.b64encode(to_csv(table).encode("utf-8-sig")).decode()
    return f'<a class="csv" download="{name}.csv" href="data:text/csv;base64,{content}">{text}</a>'


def verdict_badge(verdict: str, count: int | str = "") -> str:
    if verdict not in VERDICTS:
        return verdict
    return (
        f'<span class="verdict {verdict.replace(" ", "-")}">{f"{count} {verdict}".strip()}</span>'
    )
