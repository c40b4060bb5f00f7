import io
import shlex
import subprocess
import sys

import pandas as pd
import pytest

import epitravel as et
from epitravel.datasets.examples import EXAMPLES

HEADERS = {
    "risk": "place,observed,expected,risk_index",
    "arrival": "place,arrival_day",
    "lag": "lag,delta_percent,lower,upper,pseudo_r2,dispersion",
    "imports": "destination,scenario,imports",
    "next": "place,probability",
    "forecast": "place,q025,q10,q25,q50,q75,q90,q975",
}
CASES, FLOWS = EXAMPLES / "cases.csv", EXAMPLES / "flows.csv"
RISK = ["risk", "--cases", CASES, "--flows", FLOWS, "--source", "Ulmiquell"]
ARRIVAL = [
    "arrival",
    "--flows",
    EXAMPLES / "average_flows.csv",
    "--source",
    "Ulmiquell",
    "--population",
    11e6,
    "--r0",
    2.4,
    "--initial-cases",
    10,
]


@pytest.mark.parametrize("command", HEADERS)
def test_the_help_example_runs_anywhere_without_loading_the_plotting_libraries(
    run, command, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    example = shlex.split(run(command, "--help")[1].splitlines()[-1])[1:]
    # lmfit, which only `risk` needs, imports matplotlib itself.
    unwanted = {"altair", "sphinx", "rdata", "pycountry"} | (
        set() if command == "risk" else {"matplotlib"}
    )
    script = (
        "import sys; from epitravel.cli import main; status = main(sys.argv[1:]);"
        f"assert not {unwanted} & set(sys.modules); sys.exit(status)"
    )
    done = subprocess.run([sys.executable, "-c", script, *example], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[0] == HEADERS[command] and done.stdout.count("\n") > 5
    assert all(line.startswith("notice: ") for line in done.stderr.splitlines())


def test_the_command_prints_the_librarys_answer(run):
    printed = pd.read_csv(io.StringIO(run(*RISK, "--curve", "gompertz")[1]))
    direct = et.rank_risk(et.read_cases(CASES), et.read_flows(FLOWS), "Ulmiquell", curve="gompertz")
    pd.testing.assert_frame_equal(
        printed, direct, check_dtype=False, check_names=False, check_column_type=False
    )


def test_a_wide_workbook_and_foreign_headers_give_the_same_answer(run, tmp_path):
    pd.read_csv(CASES).pivot(index="place", columns="date", values="cases").to_excel(
        tmp_path / "c.xlsx"
    )
    flows = pd.read_csv(FLOWS, parse_dates=["date"]).set_axis(
        ["Giorno", "Da", "A", "Persone"], axis=1
    )
    flows.to_csv(
        tmp_path / "f.csv", sep=";", index=False, date_format="%d/%m/%Y", encoding="utf-16"
    )
    mapping = "date=Giorno,origin=Da,destination=A,travellers=Persone"
    other = run(
        "risk",
        "--cases",
        tmp_path / "c.xlsx",
        "--flows",
        tmp_path / "f.csv",
        "--flows-columns",
        mapping,
        "--source",
        "Ulmiquell",
    )
    assert other[:2] == run(*RISK)[:2]


def test_names_stay_text(run, tmp_path):
    names = ["=1+1", "@x", "-cmd", "NA", "007", "<b>武汉</b>"]
    flows = pd.DataFrame(
        {"origin": "Ulmiquell", "destination": names, "travellers": range(9000, 3000, -1000)}
    )
    flows.to_csv(tmp_path / "flows.csv", index=False)
    lines = run("arrival", "--flows", tmp_path / "flows.csv", *ARRIVAL[3:])[1].splitlines()[1:]
    assert [line.split(",")[0] for line in lines] == ["'=1+1", "'@x", "'-cmd", *names[3:]]


def test_a_closed_border_prints_inf_and_says_never(run):
    status, out, err = run(*ARRIVAL, "--border-control", 1)
    assert status == 0 and "never arrives" in err
    assert {line.split(",")[1] for line in out.splitlines()[1:]} == {"inf"}


@pytest.mark.parametrize(
    ("arguments", "parts"),
    [
        ([*RISK, "--source", "Ulmiquel"], ["nearest: 'Ulmiquell'", "flows.csv"]),
        ([*RISK, "--cases", "absent.csv"], ["absent.csv"]),
        ([*RISK, "--places", ""], ["--places", "empty"]),
        ([*RISK, "--until", "2019-12-21"], ["at least 4 days"]),
        (
            [*RISK, "--places", EXAMPLES / "places.csv", "--covariates", "gpd"],
            ["gpd", "places.csv"],
        ),
        ([*RISK, "--cases-columns", "place"], ["place=Province"]),
        ([*ARRIVAL, "--border-control", 90], ["border_control", "[0, 1]"]),
        ([*ARRIVAL, "--population", 5], ["population"]),
        (["lag", *RISK[1:], "--lags", "7-3"], ["--lags", "3-7"]),
        (["lag", *RISK[1:], "--lags", "99"], ["longer than"]),
        (["imports", "--cases", CASES], ["--flows", "--calibrate-until"]),
        (["imports", "--paper", "journal", "--cases", CASES], ["leave out --cases"]),
        (["imports", "--paper", "journal"], ["midas_data_final.csv", "epitravel fetch"]),
        (["fetch"], ["EPITRAVEL_OFFLINE"]),
        (["read"], ["exactly one of --cases, --arrivals"]),
        ([*RISK, "--rename", "A"], ["OLD=NEW"]),
        ([*RISK, "--where", "sex=f"], ["no table has the column 'sex', for --where"]),
        ([*ARRIVAL, "--flows-per", "fortnight"], ["--flows-per must be day, week"]),
        ([], ["COMMAND"]),
    ],
)
def test_bad_input_exits_2_with_one_message(run, no_data, arguments, parts):
    status, out, err = run(*arguments)
    (message,) = (line for line in err.splitlines() if not line.startswith("notice: "))
    assert (status, out) == (2, "")
    assert all(part in message for part in parts), err


def test_check_without_data_says_so(run, no_data):
    status, out, err = run("check")
    assert status == 0 and "source files are missing" in err
    assert out.startswith("paper,source,claim,published,computed,tolerance,verdict,note\n")


def test_imports_for_the_journal_paper(run, real_data):
    table = pd.read_csv(io.StringIO(run("imports", "--paper", "journal")[1]))
    assert table.shape == (26 * 9, 3)
    totals = table.groupby("scenario")["imports"].sum().round(1)
    assert (totals[1], totals.min(), totals.max()) == (10.4, 6.2, 27.1)


def test_read_prints_the_tidy_table_and_a_summary(run, save):
    path = save("Town,Sex,2/24/20,2/25/20\n=A,f,1,2\n=A,m,3,4\nOld,f,0,1\nOld,x,9,9\nGone,f,5,5\n")
    status, out, err = run(
        *("read", "--cases", path, "--cases-columns", "place=Town", "--sum-repeats"),
        *("--where", "sex=f", "--where", "sex=m", "--drop", "Gone", "--rename", "Old=New"),
    )
    assert status == 0 and out.splitlines() == [
        "date,place,cases",
        "2020-02-24,'=A,4",
        "2020-02-24,New,0",
        "2020-02-25,'=A,6",
        "2020-02-25,New,1",
    ]
    assert "2 place(s); dates from 2020-02-24 to 2020-02-25; 7 cases at the last count" in err


@pytest.mark.parametrize("table", ["cases", "flows", "places", "observed"])
def test_what_read_prints_reads_back_the_same(run, save, table):
    status, out, _ = run("read", f"--{table}", EXAMPLES / f"{table}.csv")
    assert status == 0 and run("read", f"--{table}", save(out))[1] == out


def test_where_applies_to_the_files_that_have_the_column(run, tmp_path):
    cases = pd.read_csv(CASES)
    both = pd.concat([cases.assign(kind="cases"), cases.assign(kind="deaths", cases=0)])
    both.to_csv(tmp_path / "both.csv", index=False)
    chosen = run("risk", "--cases", tmp_path / "both.csv", *RISK[3:], "--where", "kind=cases")
    assert chosen[:2] == run(*RISK)[:2]


def test_notices_come_before_the_error_and_name_flags(run, save):
    status, _, err = run("read", "--arrivals", save("Title\nplace,date\nA,01/02/2020\n"))
    notice, error = err.splitlines()
    assert status == 2 and "skipped 'Title'" in notice and "--date-order dmy" in error
