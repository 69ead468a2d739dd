"""What is ambiguous names its option, and what is wrong names its row."""

import re
from math import inf

import pytest

from burrx_sym.errors import InvalidInput

MIXED = [(5, 5), (9, inf)]
FAILED = [(5, 5), (9, 9)]


@pytest.mark.parametrize(
    ("text", "options", "lives"),
    [
        ('time\n"1,234"', {"decimal": "."}, [(1234, 1234)]),
        ("time\n1,234", {"decimal": ","}, [(1.234, 1.234)]),
        ("time;status\n1.234;1", {"decimal": ","}, [(1234, 1234)]),
        ("950\n1.234", {"decimal": ","}, [(950, 950), (1234, 1234)]),
        ("5,25\n9,5", {"decimal": ","}, [(5.25, 5.25), (9.5, 9.5)]),
        ("5,2\n9,1", {"time": 1, "count": "2"}, [(5, 5), *FAILED]),
        ("5,2\n9,1", {"time": 1, "status": 2, "failure": 2}, MIXED),
        ("5,9\n9,12", {"lower": 1, "upper": 2}, [(5, 9), (9, 12)]),
        ("9 5\n5 9", {"time": "all"}, [(9, 9), (5, 5), *FAILED]),
        ("5,1,3\n9,0,1", {"count": 3, "time": 1}, [(5, 5), (5, 5), *MIXED]),
        ("time,status\n5,2\n9,1", {"failure": "2"}, MIXED),
        ("time,cens\n5,1\n9,0", {"failure": 1}, MIXED),
        ("time,Censoring Indicator\n5,0\n9,1", {"failure": 0}, MIXED),
        ("time,status (1 = censored)\n5,0\n9,1", {"failure": 0}, MIXED),
        ("# status: 0 = failed\ntime,status\n5,0\n9,1", {"failure": 0}, MIXED),
        ("time,status\n5,broke\n9,fine", {"failure": "Broke"}, MIXED),
        ("Hours (h),Cycles\n5,70\n9,80", {"time": "hours"}, FAILED),
        ("time,time\n70,5\n80,9", {"time": 2}, FAILED),
        ("time,flag\n5,1\n9,0", {"status": "FLAG", "failure": True}, MIXED),
        ("time,sex\n5,1\n9,0", {"status": "none"}, FAILED),
        ("time,remark\n5,\n9,still running", {"status": "none"}, FAILED),
        ("time,failure mode\n5,wear\n9,", {"status": "none"}, FAILED),
        ("Suspensions\n5\n9", {"status": "none"}, FAILED),
        ("time,number of pumps\n5,2\n9,1", {"count": 2}, [(5, 5), *FAILED]),
        ("No,Number,time\n1,1,5\n2,2,9\n3,3,9", {"count": "none"}, [*FAILED, (9, 9)]),
        ("start,stop,event\n1,5,1\n2,9,0", {"entry": "start", "time": "stop"}, MIXED),
        ("start,time\n1,5\n2,9", {"entry": "none"}, FAILED),
        ("time,lower,upper\n5,4,6\n9,8,9", {"time": "time", "lower": "none"}, FAILED),
        ("1,1\ntime,status\n5,1\n9,0", {"header": 2}, MIXED),
        ("time\n5 000\n9 000", {"delimiter": ";"}, [(5000, 5000), (9000, 9000)]),
    ],
)
def test_an_option_settles_it(read, ranges, text, options, lives):
    with pytest.raises(InvalidInput, match=f"--{next(iter(options))}"):
        read(text)
    assert ranges(read(text, **options)) == lives


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Title\n\ntime,status\n5,1\n\nabc,0\n7,1", "row 6, column 'time': 'abc' is not a number"),
        ("time,status\nabc,F\n7,F", "row 2, column 'time'"),
        ("1O5\n7\n8", "row 1, column 1: '1O5'"),
        ("inf\n7\n8", "row 1, column 1"),
        ("#DIV/0!\n7\n8", "row 1, column 1"),
        ("about 5\n7\n8", "row 1, column 1"),
        ('time\n7\n""\n8', "row 3"),
        ("Data: 5.1 6.2 7.3\n8.1 9.2 10.3", "row 1 could be a title or data"),
        ("Suspensions\n5 6 7", "--survivors"),
        ("(5.1, 6.2, 7.3", "row 1, the list"),
        ('time\n""\n8', "row 2"),
        ("NA\n7\n8", "row 1, column 1: 'NA'"),
        ("time,status\n5,1\n,0", "row 3, column 'time': the blank cell"),
        ("time,status\n5,1\n6,\n7,0", "row 3, column 'status': the blank cell"),
        ("time,status\n5,F\n6,Fialed\n7,S", "row 3, column 'status': 'Fialed'"),
        ("time,status\n5,1\nTotal,1", "row 3, column 'time': 'Total'"),
        ("unit,time\nA,5\nB,6\nTotal,11", "row 4, column 'unit': 'Total' marks a summary"),
        ("time\n5\n#N/A", "row 3"),
        ("time\n5\n-2", "row 3, column 'time': '-2' is negative"),
        ("time\n5\n0", "row 3, column 'time': '0'"),
        ("time\n5\ninf", "row 3, column 'time': 'inf' is not a finite"),
        ("time\n5\n1_0", "row 3"),
        ("time\n5\n2*3", "row 3"),
        ("time\n5\n=1+2", "row 3"),
        ("time\n5\n7*", "write +"),
        ("time\n2021-03-04\n2021-05-06", "is a date"),
        ("time,unit\n5,hours\n7,days", "row 3, column 'unit'"),
        ("time\n5 h\n7 min", "row 3"),
        ("time;status\n5.5;1\n6,5;1", "row 3, column 'time': '6,5' is not a number with a decimal"),
        ("time,status\n5+,1", "row 2, column 'time': '5+' is marked as a survivor"),
        ("time,count\n5,1\n6,1.5", "row 3, column 'count': '1.5' is not a count"),
        ("time,entry\n5,1\n6,7", "row 3, column 'entry'"),
        ("time,status\n5,1\n1,234,1", "row 3 has 3 cells for 2 names"),
        ("time,note\n5,\n1,234,", "row 3 has 3 cells for 2 names"),
        ('time,note\n5,"open\n6,x\n7,y', "row 2: a quotation mark is not closed"),
        ("time,status\n5,1\ntime,status\n6,1", "row 3"),
        ("lower,upper\n1,2\n5,3", "row 3, column 'upper': '3' is below"),
        ("lower,upper,count\n1,2,1\n,,3", "row 3, column 'lower'"),
        ("lower,upper,status\n1,2,S\n2,3,F", "row 2, column 'upper'"),
        ("lower,upper,status\n1,,F", "row 2, column 'upper'"),
        ("lower,upper\n1,2\n3,#N/A", "row 3, column 'upper': '#N/A' is a spreadsheet's error"),
        ("lower\t\tupper\tn\n1\t\t2\t1\n3\t4", "row 3 has a cell under no name"),
        ("time,cumulative\n1,5\n2,9", "read_failure_counts"),
        ("", "empty"),
        (" \n\n", "empty"),
        ("time,status\n", "no row of numbers"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        (b"PK\x03\x04 damaged", "not a text file or an .xlsx"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "a damaged .xls"),
    ],
)
def test_bad_files(read, text, message):
    with pytest.raises(InvalidInput, match=f"data.csv: .*{re.escape(message)}"):
        read(text)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time": "age"}, "the columns are 1 'time', 2 'status'"),
        ({"time": 0}, "no column 0"),
        ({"time": 1, "count": 1}, "two roles"),
        ({"failure": "dead"}, "holds only"),
        ({"failure": 1}, "row 5, column 'status': '7' is a third status"),
        ({"status": "none", "failure": 1}, "needs a status column"),
        ({"ignore": ["age"]}, "no column 'age' for ignore"),
        ({"ignore": 1, "time": 1}, "is also in ignore"),
        ({"ignore": [1, 2]}, "leaves no column"),
        ({"dates": "ydm"}, "--dates"),
        ({"time": 1, "end": 2}, "not both"),
        ({"decimal": ";"}, "--decimal"),
        ({"delimiter": "ab"}, "--delimiter"),
        ({"encoding": "klingon"}, "--encoding"),
        ({"header": 40}, "--header"),
        ({"header": -1}, "--header"),
    ],
)
def test_bad_options(read, options, message):
    with pytest.raises(InvalidInput, match=re.escape(message)):
        read("time,status\n5,1\n6,0\n7,0\n8,7", **options)
