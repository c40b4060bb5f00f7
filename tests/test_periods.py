"""What a row covers."""

import json

import pandas as pd
import pytest

from epitravel import Notice, read_cases
from epitravel.models.tables import cumulative_counts, daily_counts
from epitravel.tidy.spacing import PERIOD, Period, period_of

quiet = pytest.mark.filterwarnings("ignore::epitravel.Notice")


def counts(dates, column="new_cases"):
    return pd.DataFrame({"date": dates, "place": "A", column: range(1, len(dates) + 1)})


def every(step, start, periods=4):
    return pd.date_range(start, periods=periods, freq=step)


@pytest.mark.parametrize(
    ("dates", "column", "period"),
    [
        (every("D", "2024-01-01"), "new_cases", (1, 0)),
        (["2024-01-01", "2024-01-03", "2024-01-08"], "new_cases", (1, 0)),
        (["2024-01-01"], "new_cases", (1, 0)),
        (every("7D", "2024-01-01"), "new_cases", (7, 6)),
        (every("7D", "2024-01-07"), "new_cases", (7, 6)),
        (every("7D", "2024-01-06"), "new_cases", (7, 0)),
        (every("7D", "2024-01-01"), "cases", (7, 0)),
        (every("MS", "2024-01-01"), "new_cases", (30, 29)),
        (every("ME", "2024-01-31"), "new_cases", (30, 0)),
    ],
)
@quiet
def test_the_dates_show_the_period(dates, column, period):
    cases = counts(dates, column)
    assert period_of(cases) == period_of(read_cases(cases)) == period


def test_numbered_weeks_are_remembered_even_for_totals():
    cases = read_cases(counts(["2024-W01", "2024-W02"], "cases"))
    assert json.loads(json.dumps(cases.attrs))[PERIOD] == {"days": 7, "days_after": 6}
    assert period_of(read_cases(cases)) == period_of(cases[:1]) == (7, 6)
    assert period_of(cases.assign(date=every("D", "2024-01-01", 2))) == (1, 0)


def test_the_user_overrules_the_day_of_the_week():
    mondays, saturdays = (counts(every("7D", day)) for day in ("2024-01-01", "2024-01-06"))
    assert period_of(read_cases(read_cases(mondays, dated_by="last"))) == (7, 0)
    assert period_of(read_cases(saturdays, dated_by="first")) == (7, 6)


def test_the_last_day_of_a_month_is_exact():
    start = pd.Timestamp("2024-02-01")
    ends = [Period(*period).last_day(start) for period in [(30, 29), (7, 6), (30, 0)]]
    assert [end.day for end in ends] == [29, 7, 1]


@pytest.mark.parametrize(("step", "unit"), [("7D", "week"), ("MS", "month"), ("ME", "month")])
def test_only_a_report_that_was_due_is_missing(step, unit):
    cases = counts(every(step, "2024-01-01"))
    assert cumulative_counts(cases).iloc[0, -1] == 10
    with pytest.warns(Notice, match=f"^1 missing {unit}"):
        cumulative_counts(cases.drop(index=2))
    with pytest.warns(Notice, match="all its cases are counted on its date"):
        daily_counts(cases)
