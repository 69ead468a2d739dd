"""The same lives, saved in many ways."""

from math import inf

import pytest

LIVES = [(12.5, 12.5), (1500, inf), (7, 7)]
PLAIN = "time,status\n12.5,1\n1500,0\n7,1\n"


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "   "),
        PLAIN.replace(",", " | "),
        PLAIN.replace(",", ", "),
        PLAIN.replace("\n", ",,\n"),
        PLAIN.replace("\n", "\n\n,\n"),
        PLAIN.upper(),
        PLAIN.replace("12.5", "１２．５"),
        PLAIN + "\x1a",
        "sep=:\n" + PLAIN.replace(",", ":"),
        "time;status\n12,5;1\n1.500;0\n7;1",
        "time;status\n12,5;1,00\n1 500,0;0,00\n7;1,00",
        "time status\n12,5 1\n1500 0\n7 1",
        '"time","status"\n"12.5","1"\n"1,500","0"\n"7","1"',
        'time,status\n"12,5",1\n1500,0\n7,1',
        "12.5,1\n1500,0\n7,1",
        "F 12.5\nS 1500\nF 7",
        "A1,12.5,F\nA2,1500,S\nA3,7,F",
        "Pump test, lot 4\n\n" + PLAIN,
        "Pump test,\nOperator,Ann\nUnits tested,3\n" + PLAIN,
        "Pump test\n12.5,1\n1500,0\n7,1",
        "Pump test of 2021\nTime (h)  Status\n12.5 1\n1500 0\n7 1",
        "Time to failure   Unit status\n12.5 1\n1500 0\n7 1",
        "# rig 2\ntime,status\n12.5,1\n# restarted\n1500,0\n7,1",
        "# time censored\n1.25e+01 0.000e+00\n1.5e+03 1.000e+00\n7e+00 0.000e+00",
        "time,status\n(h),-\n12.5,1\n1500,0\n7,1",
        "time,status\n12.5 h,1\n1500 h,0\n7 h,1",
        ",time,status\n0,12.5,1\n1,1500,0\n2,7,1",
        '"","x","event"\n"1",12.5,TRUE\n"2",1500,FALSE\n"3",7,TRUE',
        '"time" "status"\n"1" 12.5 1\n"2" 1500 0\n"3" 7 1',
        'Note,STATUS,Serial,Time (h)\n"a, b",1,88,12.5\n"c\nd",0,17,1500\n,1,5,7',
        "#,TimeToFailure,is_censored\n1,12.5,no\n2,1500,yes\n3,7,no",
        "time,status,note\n12.5,1,a; b\n1500,0,c; d\n7,1,e; f",
        "time,censored\n12.5,0\n1500,1\n7,0",
        "time,failed,censored\n12.5,1,0\n1500,0,1\n7,1,0",
        "time,status (1=failed; 0=censored)\n12.5,1\n1500,0\n7,1",
        "time,event\n12.5,T\n1500,F\n7,T",
        "time,anything\n12.5,Failed\n1500,right-censored\n7,FAILED",
        "Bearing life,Tire age,Type\n12.5,3,f\n1500,4,c\n7,9,f",
        "time\n12.5\n1500+\n7",
        "time\n12,5\n>1500\n7",
        "12.5, 1500+, 7.",
        "12,5 1500+ 7",
        "| time | status |\n|---|---|\n| 12.5 | 1 |\n| 1500 | 0 |\n| 7 | 1 |",
        "time\t\tstatus\n12.5\t1\n1500\t\t\t0\n7\t\t1",
        "Time to failure  Note       State\n12.5             seal leak  F\n"
        "1500                        S\n7                worn       F",
        "lower  upper  n\n 12.5   12.5  1\n 1500         1\n    7      7  1",
        "Failure no.,time,status\n1,12.5,1\n2,1500,0\n3,7,1",
        "lower,upper\n12.5,12.5\n1500,\n7,7",
        "upper,lower\n12.5,12.5\nInf,1500\n7,7",
        "left,right,status\n12.5,12.5,1\n1500,1500,0\n7,7,1",
    ],
)
def test_same_lives(read, ranges, text):
    assert ranges(read(text)) == LIVES


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"],
)
def test_encodings(read, ranges, encoding):
    data = read("Prüfung\ntime;status;Temp (°C)\n12,5;1;85\n1500;0;85\n7;1;90".encode(encoding))
    assert ranges(data) == LIVES
    assert list(data.stress) == [85, 85, 90]


@pytest.mark.parametrize(
    ("title", "encoding"), [("Испытания насосов", "cp1251"), ("寿命試験の結果", "shift-jis")]
)
def test_other_scripts(read, ranges, title, encoding):
    assert ranges(read(f"{title}\n{PLAIN}".encode(encoding))) == LIVES


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("3\n1\n2.5\n", [3, 1, 2.5]),
        ("strength\n1.901\n2.35", [1.901, 2.35]),
        ("Failures\n3\n1", [3, 1]),
        ("Breaking stress of fibres\n3\n1.5", [3, 1.5]),
        ("5", [5]),
        ("x <- c(5.1, 6.2,\n 7.3, 8, 9)", [5.1, 6.2, 7.3, 8, 9]),
        ("[1] 5.1 6.2 7.3\n[4] 8.1", [5.1, 6.2, 7.3, 8.1]),
        ("Time between repairs\n3 4 5 6", [3, 4, 5, 6]),
        ("3.1, 3.5, 4,\n4.2, 5, 6,\n7.5.", [3.1, 3.5, 4, 4.2, 5, 6, 7.5]),
        ("Table 2: failure times\n3 4 5\n6 7 8", [3, 4, 5, 6, 7, 8]),
        ("9 3 7 5 8\n4 6", [9, 3, 7, 5, 8, 4, 6]),
        ("1.5, 1,234, 2,345.5", [1.5, 1234, 2345.5]),
    ],
)
def test_lists(read, ranges, text, times):
    assert ranges(read(text)) == [(time, time) for time in times]


def test_inspections(read, ranges):
    text = "Number in State,Last Inspected,State F/S,State End Time\n2,0,F,10\n1,10,F,30\n1,30,S,45"
    assert ranges(read(text)) == [(0, 10), (0, 10), (10, 30), (45, inf)]


def test_bounds_with_a_kind_of_censoring(read, ranges):
    text = (
        "Years Lower,Years Upper,Censoring Indicator,Count,Plant\n"
        "NA,1,Left,1,1\n1,2,Interval,2,1\n3, ,Right,1,2\n"
    )
    assert ranges(read(text)) == [(0, 1), (1, 2), (1, 2), (3, inf)]


def test_left_censored_time(read, ranges):
    assert ranges(read("time,type\n2,Left\n3,Failed\n4,Right")) == [(0, 2), (3, 3), (4, inf)]


def test_survival_outranks_a_covariate(read, ranges):
    data = read("Tire age,Survival,Censoring\n1.2,1.02,1\n0.4,1.05,0")
    assert ranges(data) == [(1.02, inf), (1.05, 1.05)]


def test_count_entry_and_stress(read):
    data = read("qty,event,T (°C),entry age,time\n8,0,85,1,55\n2,1,125,0,61")
    assert (data.failures, data.censored) == (2, 8)
    assert (list(data.entry), list(data.stress)) == ([1, 0], [85, 125])


def test_account(read):
    text = "Prüfung\nID;Hours;Censored;Volts\n1;12,5;0;5\n\n2;30;1;6\n"
    assert read(text.encode("cp1252")).source.split(": ", 1)[1] == (
        "1 failure, 1 survivor. Time: column 'Hours'. "
        "Status: column 'Censored' (0 is a failure, 1 is a survivor). Stress: column 'Volts'. "
        "Ignored: column 'ID'. Encoding cp1252. Skipped 1 title line (row 1). "
        "Skipped 1 blank row (row 4). Decimal comma."
    )


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("1.234\n2.500", "taken as a decimal point"),
        ("time\n3\n5\n6\n9\n23", "row 6 equals the sum"),
    ],
)
def test_account_of_doubts(read, text, note):
    assert note in read(text).source.lower()


def test_many_rows(read):
    rows = 50_000
    data = read("time;status\n" + "".join(f"{n},5;{n % 2}\n" for n in range(rows)))
    assert (data.failures, data.censored) == (rows // 2, rows // 2)
    assert data.lower.sum() == rows**2 / 2
