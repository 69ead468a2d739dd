"""A column that bears on the lives is understood or asked about. Lines are separated by bars."""

import re
import warnings
from io import StringIO
from math import inf

import pytest

from burrx_sym import read_life_data
from burrx_sym.errors import InvalidInput


def exact(*times):
    return [(time, time) for time in times]


def running(*times):
    return [(time, inf) for time in times]


PROGRESSIVE = exact(10, 20, 30) + running(20, 20, 30)
TABLE = exact(10, 10, 30) + running(10, 20, 30, 30)
READOUTS = [(0, 10), (0, 10), (20, 30), *running(10, 20, 30, 30)]
ONCE = [(0, 10), (0, 20), (0, 20), *running(10, 10, 20, 20, 20)]
MIXED = exact(10, 20) + running(30, 30)
BOUNDED = [(10, 15), (20, 30), (30, inf), (40, 45)]
TWO_EACH = exact(10, 20) + running(30, 40)
DAYS = exact(31) + running(366)


@pytest.fixture
def lives(read, ranges):
    return lambda text, **options: sorted(ranges(read(text.replace("|", "\n"), **options)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Failure time,No. withdrawn|10,0|20,2|30,1", PROGRESSIVE),
        ("Failure no,time,removed|1,10,|2,20,2|3,30,1", PROGRESSIVE),
        ("Hours,Failures,Suspensions|0,0,0|10,2,1|20,,1|30,1,2", TABLE),
        ("time,n.risk,n.event|10,7,2|20,4,0|30,3,1", TABLE),
        ("Hours,Units on test,Failures,Removed|10,7,2,1|20,4,0,1|30,3,1,0", TABLE),
        ("Age,Failures,Suspensions|10,6,7", exact(10) * 6 + running(10) * 7),
        ("time,At risk,Deaths,Censored|10,7,2,1|20,4,0,1|30,3,1,0", TABLE),
        ("Hours,Failed,Removed,Remaining|10,2,1,4|20,0,1,3|30,1,0,2", TABLE),
        ("Hours,Failures,Suspensions|10,1,0|20,1,1|30,0,1", exact(10, 20) + running(20, 30)),
        ("Inspection time,Failures,Removed|10,2,1|20,0,1|30,1,2", READOUTS),
        ("Hours,Inspected,Failed,Removed|10,7,2,1|20,4,0,1|30,3,1,0", READOUTS),
        ("From,To,Failures,Withdrawn|0,10,2,1|10,20,0,1|20,30,1,2", READOUTS),
        ("Interval,Failures,Withdrawn|0-10,2,1|10 to 20,0,1|20–30,1,2", READOUTS),
        ("Hours;Count|<10;1|(10, 20];1|20+;1|(20, 30];0", [(0, 10), (10, 20), (20, inf)]),
        ("Hours,Number tested,Number failed|10,3,1|20,5,2", ONCE),
        ("Hours,Failed,Passed,Total|10,1,2,3|20,2,3,5", ONCE),
        ("Failure times,Right censored|10,30|20,|,30", MIXED),
        ("Suspended  Failed|       30      10|       30|               20", MIXED),
        ("Hours,Cause of failure|10,Wear|20,Leak|30,Censored|30,none", MIXED),
        ("Installed,Failed on,Last seen|2020-01-01,2020-02-01,|2020-01-01,,2021-01-01", DAYS),
        ("Start,End,Status|1 Jan 2020,1-Feb-2020,F|Jan 1 2020,20210101,S", DAYS),
        ("Start,End,Status|01/01/2020,01/02/2020,F|13/01/2020,13/01/2021,S", DAYS),
        ("Start,End,Status|1/1/2020,2/1/2020,F|1/13/2020,1/13/2021,S", DAYS),
        ("Start time,End time|2020-01-01 12:00 AM,2020-01-02 6:00 PM", exact(1.75)),
        ("Start,End|2020-01-01T00:00Z,2020-01-02T06:00+06:00", exact(1)),
        ("Hours,Count|0-10,1|10 and over,1", [(0, 10), (10, inf)]),
        ("Last known good,Failure time|1,150|2,260", [(1, 150), (2, 260)]),
        ("t,Status (F = failed unit; S = suspended)|10,F|20,F|30,S|30,S", MIXED),
        ("t,event (1=yes 0=no)|10,1|20,1|30,0|30,0", MIXED),
        ("# sex: 1=male|t,event|10,1|20,1|30,0|30,0", MIXED),
        ("Install year,Failure year|1990,2004|1995,2001", exact(14, 6)),
    ],
)
def test_understood(lives, text, expected):
    assert lives(text) == sorted(expected)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("x,R|10,0|20,2|30,1", {"withdrawn": "R"}, PROGRESSIVE),
        ("Zeit,Entnommen|10,0|20,2|30,1", {"withdrawn": 2}, PROGRESSIVE),
        ("Failure time,Censored|1,2", {"withdrawn": 2}, exact(1) + running(1, 1)),
        ("time,event,Removed|10,1,400|30,0,900", {"ignore": 3}, exact(10) + running(30)),
        ("time,censored|10,0|20,2|30,1", {"withdrawn": 2}, PROGRESSIVE),
        ("time,removed|10,0|20,1", {"withdrawn": 2}, exact(10, 20) + running(20)),
        ("time,removed|10,0|20,1", {"status": 2, "failure": 0}, exact(10) + running(20)),
        ("Hours,d,c|10,2,1|20,0,1|30,1,2", {"count": "d", "withdrawn": "c"}, TABLE),
        ("Hours,Failures|10,2|30,1", {"count": 2}, exact(10, 10, 30)),
        ("Hours,Failed,Survived|10,2,1|20,0,1|30,1,2", {"withdrawn": 3}, TABLE),
        ("Hours,Failed,Passed|10,1,2|20,2,3", {"upper": 1, "lower": "none"}, ONCE),
        ("Hours,Failed,n|10,1,3|20,2,5", {"count": "n"}, ONCE),
        ("Hours,Tested,Failed|10,2,1|20,2,2", {"count": 2}, ONCE[:4]),
        (
            "Age at inspection,Failed|10,yes|20,no",
            {"upper": 1, "lower": "none"},
            [(0, 10), (20, inf)],
        ),
        ("Hours,State,Bearings|10,F,1|20,F,1|30,S,3", {"count": 3}, MIXED + running(30)),
        ("Hours,Durum|10,arızalı|20,arızalı|30,sağlam|30,sağlam", {"failure": "arızalı"}, MIXED),
        ("Hours,Note|10,a|20,b|30,fine|30,fine", {"ignore": 2}, exact(10, 20, 30, 30)),
        ("Hours,k|20,2|30,1|10,2|30,1", {"status": "k", "failure": 2}, MIXED),
        ("Hours,Mode|10,Wear|20,Leak|30,|30,", {"status": "Mode"}, MIXED),
        ("Hours,Mode|10,Wear|20,Leak|30,Sold|30,None", {"failure": ["Wear", "Leak"]}, MIXED),
        ("Hours,Status|10,1|20,2|30,0|30,0", {"failure": [1, 2]}, MIXED),
        ("Hours,Failure date|10,2020-01-01|30,", {"status": 2}, exact(10) + running(30)),
        ("t,status,type|1,1,exact|2,1,left|3,0,right", {"status": 3}, [(1, 1), (0, 2), (3, inf)]),
        ("Start,End|01/02/2020,03/02/2020", {"dates": "dmy"}, exact(2)),
        ("Start,End|01/02/2020,03/02/2020", {"dates": "mdy"}, exact(60)),
        ("Start,End|20-01-02,20-01-05", {"dates": "ymd"}, exact(3)),
        ("a,b,Amount|2020-01-01,2020-02-01,7", {"start": "a", "end": "b"}, exact(31)),
        ("Installed,Failed|43100,43131|43200,43566", {"start": 1, "end": 2}, exact(31, 366)),
        ("time,event,total|10,1,1|20,1,1|30,0,2", {"count": "total"}, MIXED),
        ("Cycles,Runout|10,|20,|30,x|30,x", {"failure": ""}, MIXED),
        ("Installed,Removed|2020-01-01,2020-02-01", {"status": "none"}, exact(31)),
        ("Hours,Hours when fitted|110,100|50,30", {"start": 2, "end": 1}, exact(10, 20)),
        ("Hours,Bis|10,15|20,30|30,|40,45", {"lower": 1, "upper": 2}, BOUNDED),
        ("Week,S(t)|1,0.95|2,0.8|3,0.4", {"ignore": 2}, exact(1, 2, 3)),
        ("stag,event,age|10,1,35|20,1,33|30,0,35|40,0,29", {"time": "stag"}, TWO_EACH),
        ("Stress,N|300,1200|280,2600", {"time": "N"}, exact(1200, 2600)),
        ("Amplitude,N,Status|30,1200,F|28,2600,S", {"time": "N"}, exact(1200) + running(2600)),
        ("Hours,N|10,100|20,101", {"count": "N"}, exact(10) * 100 + exact(20) * 101),
        ("t,vital status|10,A|30,B|20,A|40,B", {"status": 2, "failure": "A"}, TWO_EACH),
        ("t,Befund|10,D|30,A|20,D|40,A", {"status": 2, "failure": "D"}, TWO_EACH),
        ("t,Status|10,C|20,C|30,S|40,S", {"failure": "C"}, TWO_EACH),
        ("t,Failed (1=no; 0=yes)|10,0|20,0|30,1|40,1", {"failure": 0}, TWO_EACH),
        ("t,event (0=broke)|10,0|20,0|30,1|40,1", {"failure": 0}, TWO_EACH),
        ("t,State (F=functioning)|10,Dead|20,Dead|30,F|40,F", {"failure": "Dead"}, TWO_EACH),
        ("# status: S = scrapped|t,status|10,S|20,S", {"failure": "S"}, exact(10, 20)),
        ("Initial hours,Hours|1,900|3,700", {"start": 1, "end": 2}, exact(899, 697)),
        ("System,Age|A,10|A,20|B,30", {"ignore": "System"}, exact(10, 20, 30)),
    ],
)
def test_asked_about(lives, text, options, expected):
    with pytest.raises(InvalidInput) as refusal:
        lives(text)
    assert all(f"--{name}" in str(refusal.value) for name in options)
    assert lives(text, **options) == sorted(expected)


def test_one_inspection_on_a_date(lives):
    text = "Installed,Checked,Status|2020-01-01,2020-02-01,F|2020-01-01,2021-01-01,S"
    assert lives(text, start=1, end=2, lower="none") == [(0, 31), (366, inf)]


def test_other_modes_are_survivors(lives):
    text = "Hours,Mode|10,Wear|20,Wear|30,Leak|30,Shock"
    assert lives(text) == exact(10, 20, 30, 30)
    assert lives(text, failure="Wear") == MIXED


@pytest.mark.parametrize(
    ("text", "options", "entry", "cutoff"),
    [
        ("t,left truncation,right truncation|5,2,9|7,0,", {}, [2, 0], [9, inf]),
        ("t,TrunTime,TrunType|5,1,Left|7,9,Right|8,,None", {}, [1, 0, 0], [inf, 9, inf]),
        ("t,truncation|5,9|7,9", {"cutoff": 2}, [0, 0], [9, 9]),
        ("t,Grenze|5,9|7,9|1,9|2,9", {"cutoff": 2}, [0] * 4, [9] * 4),
        ("t,Vorlauf|50,20.5|70,0|10,9|20,11", {"entry": 2}, [20.5, 0, 9, 11], [inf] * 4),
        ("time,a,b|2,70.5,72.5|3,60,63", {"entry": "a", "time": "b"}, [70.5, 60], [inf] * 2),
    ],
)
def test_truncation(read, text, options, entry, cutoff):
    text = text.replace("|", "\n")
    if options:
        with pytest.raises(InvalidInput, match=f"--{next(iter(options))}"):
            read(text)
    data = read(text, **options)
    assert (list(data.entry), list(data.cutoff)) == (entry, cutoff)


def test_withdrawn_units_keep_their_stress_and_entry(read):
    data = read("time,removed,volts,entry\n10,2,5,1\n20,0,6,2\n30,3,7,9")
    survived = data.upper == inf
    assert (list(data.stress[survived]), list(data.entry[survived])) == ([5, 7], [1, 9])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Installed,Failure date|2020-01-01,2020-02-01|2020-01-01,",
            "gives no end",
        ),
        ("Installed,Failure date|2020-03-01,2020-02-01", "is not a time after"),
        ("Installed,Failure date|13/01/2020,02/14/2020", "is not a date written day, month"),
        ("Installed,Failure date|2020-01-01,2020-02-30", "is not a date"),
        ("Installed,Last seen|2020-01-01,2020-02-01", "hold survivors"),
        ("Built,Installed,Failed|2019-01-01,2020-01-01,2021-01-01", "--start"),
        ("Failure date,Amount|2020-01-01,12", "--time"),
        ("Hours,Tested,Failed|10,3,|20,5,", "column 'Failed'"),
        ("Hours,Remark|10,seal|50,did not break|30,pin", "may say which units failed"),
        ("Failure time,Censoring time|10,50|60,50", "column 'Censoring time'"),
        ("Hours,Failures,Removed|10,3,NA|20,2,4", "'NA' gives no count"),
        ("Hours,Tested,Failed|10,3,4|20,5,2", "is more than the units"),
        ("time,at risk,failures|10,7,2|20,6,1", "is fewer than"),
        ("time,at risk,failures,removed|10,7,2,0|20,4,1,3", "does not agree"),
        ("Hours,Failures,Lost,Withdrawn|10,2,1,3|20,3,0,2", "add them up"),
        ("Hours,Failures,Censored|10,2,8|20,3,5|30,1,4", "still running"),
        ("Failure times,Suspensions,Qty|10,30,2", "could belong to the failure or"),
        ("t,status,right truncation|5,1,9|7,0,9", "but it had not"),
        ("Installed,End date|2020-01-01,9999-12-31", "that databases write for none"),
        ("Installed,End date|1900-01-01,2020-01-01", "that databases write for none"),
        ("Hours without failure|100|200", "hold survivors"),
        ("# failures|100|200|# suspensions|400", "may be survivors"),
        ("Hours,Total failed|100,2|200,7|300,11", "so far"),
        ("Hours,Number surviving|100,90|200,70|300,40", "so far"),
        ("Failed,Survived|2,48|5,45|9,41", "which column holds the times"),
        ("Temperature,n,failed|150,50,2|175,50,9", "which column holds the times"),
        ("1 2 3 4 5 6 7 8|12 9 7 5 4 3 2 1", "no header"),
        ("t,status,truncated|5,1,0|7,0,1", "may only mark the truncated"),
    ],
)
def test_refused(lives, text, message):
    with pytest.raises(InvalidInput, match=re.escape(message)):
        lives(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Hours,RH|900,20|800,20|300,40|350,40", "'RH' has the levels 20, 40"),
        ("time,temp,volts|3,85,5|5,95,5", "'temp' has the levels 85, 95"),
        ("Unit,Hours|A,100|A,50|B,90", "lists 'A' again after a failure"),
        ("Loco,Days,Event|a,10,1|a,40,0|b,9,1|b,38,0", "lists 'a' again after a failure"),
        ("Cumulative hours|10|25|31", "running age of one system"),
        ("20 on test, stopped at the third failure|Hours|10|25|31", "there were survivors"),
        ("Hours|10|9999|31", "holds 9999"),
        ("log10 cycles|4.5|5.1", "logarithms"),
        ("Midpoint,Frequency|50,4|150,9", "give their bounds"),
        ("Installed,Found failed|2020-01-01,2020-03-01", "moment of failure"),
    ],
)
def test_warnings(read, text, message):
    with pytest.warns(UserWarning, match=message):
        assert message in read(text.replace("|", "\n")).source


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("ID", "7,3,9,4"),
        ("Serial no.", "1,5,12,40"),
        ("Auftrag", "1001,1007,1012,1020"),
        ("Repair cost", "5,1,1,25"),
        ("Note", "leak,,noisy,"),
        ("Operator", "Ann,Bob,Ann,Bob"),
        ("Batch", "1,1,2,2"),
        ("Prüfstand", "A,B,A,B"),
        ("Date", "2020-01-01,2020-01-05,2020-02-01,2020-03-01"),
        ("Median rank", "0.159,0.386,0.614,0.841"),
        ("Failure mode", "Wear,Leak,Wear,Shock"),
        ("Unit", "h,h,h,h"),
    ],
)
def test_harmless_columns(lives, name, cells):
    rows = (f"{time},{cell}" for time, cell in zip((10, 20, 30, 45), cells.split(","), strict=True))
    with warnings.catch_warnings(action="error"):
        assert lives("|".join([f"Hours,{name}", *rows])) == exact(10, 20, 30, 45)


def test_with_time_and_status_named_a_doubt_about_cells_is_a_warning():
    text = "t,e,x\n10,1,6\n20,0,15\n30,1,11\n44,1,40\n50,0,22\n"
    with pytest.raises(InvalidInput, match=r"column 'x' may .*the age from which"):
        read_life_data(StringIO(text), time="t", failure=1)
    with pytest.warns(UserWarning, match=r"column 'x' may .*the age from which"):
        data = read_life_data(StringIO(text), time="t", status="e", failure=1)
    assert (data.failures, data.censored) == (3, 2)


@pytest.mark.parametrize(
    ("name", "cells", "doubt"),
    [
        ("obs_from", (100, 300, 0, 700, 900), "the age from which"),
        ("unit_last_check", (400, 700, 900, 1000, 1400), "the lower bound"),
        ("group size", (1, 4, 1, 12, 1), "count the units"),
    ],
)
def test_a_word_for_a_label_does_not_excuse_the_rest_of_a_name(name, cells, doubt):
    rows = (f"{x},{y}" for x, y in zip((500, 800, 950, 1200, 1500), cells, strict=True))
    with pytest.raises(InvalidInput, match=f"column '{name}' may .*{doubt}"):
        read_life_data(StringIO("\n".join([f"time,{name}", *rows])))
