"""Loggers' files. All data is invented, and every expected value is what was written."""

import math
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from pumplab.files import log_lines
from pumplab.files.logs import open_log
from pumplab.files.targets import targets_of
from pumplab.files.views import LogChoices
from pumplab.platform.languages import LANGUAGES, say
from tests.files.making import BENCH, text, xlsx

START = datetime(2025, 3, 14, 23, 59, 30, tzinfo=UTC)
TARGETS = [target for target in targets_of(BENCH) if target.dimension and target.name != "time"]
HEADER = ["Время", "Подача, л/с", "Вибрация X [g]"]
VALUES = [[12.5 + index / 8, -index / 1000] for index in range(120)]
TIMES = [START + timedelta(seconds=index / 2) for index in range(120)]


@pytest.fixture(autouse=True)
def _short_stretches(monkeypatch):
    """So that these small files go past their head, and through several stretches."""
    monkeypatch.setattr(log_lines, "HEAD_BYTES", 1024)
    monkeypatch.setattr(log_lines, "STRETCH_LINES", 50)


class Read:
    def __init__(self, content, **choices):
        data = content.encode() if isinstance(content, str) else content
        pieces = [data[at : at + 333] for at in range(0, len(data), 333)]
        self.log = open_log(lambda: pieces, TARGETS, LogChoices(**{"time_zone": "UTC"} | choices))
        frames = list(self.log.frames(datetime(2030, 1, 1, tzinfo=UTC)))
        rows = sorted((time, row) for one in frames for time, row in zip(one.times, one.values.tolist(), strict=True))
        self.times = [datetime.fromtimestamp(time / 1e6, UTC) for time, _ in rows]
        self.values = [row for _, row in rows]
        found = self.log.findings
        for language in LANGUAGES:
            assert all(say(one, language) for one in (*found.notes, *(each.message for each in found.problems)))
        self.problems = [say(one.message) for one in found.problems]
        self.questions = [one.settled_by for one in found.problems]
        self.notes = " ".join(map(say, found.notes))


def lines(write=lambda at: f"{at:%Y-%m-%d %H:%M:%S.%f}"):
    return [HEADER, *([write(at), *row] for at, row in zip(TIMES, VALUES, strict=True))]


@pytest.mark.parametrize(
    "content",
    [
        text(lines()),
        text(lines(), ";", ",").replace("\n", "\r\n").encode("cp1251"),
        text(lines(), "\t").encode("utf-16"),
        text([["Logger 7"], [], *lines()]).replace("\n", "\r").encode("utf-8-sig"),
        text([*lines()[:70], [], HEADER, *lines()[70:], ["End of log"]], ";"),
        text([HEADER, *lines()[:0:-1]]),
        "".join(f"{a:30}{b!s:>16}{c!s:>18}\n" for a, b, c in lines()),
        text(
            [
                ["Дата", *HEADER],
                *([f"{at:%d.%m.%Y}", f"{at:%T.%f}", *row] for at, row in zip(TIMES, VALUES, strict=True)),
            ]
        ),
        text(lines(lambda at: f"{at:%m/%d/%Y %I:%M:%S.%f %p}")),
        text(lines(lambda at: f"{at + timedelta(hours=8):%FT%T.%f}+08:00")),
        text(lines(datetime.timestamp)),
        text(lines(lambda at: round(1000 * at.timestamp()))),
        text(lines(lambda at: at.timestamp() / 86400 + 25569)),
        xlsx({"Log": lines(lambda at: at.replace(tzinfo=None))}),
    ],
    ids=range(14),
)
def test_every_form_gives_the_same_samples(content):
    found = Read(content)
    assert (found.problems, found.times, found.values) == ([], TIMES, VALUES)
    assert [(one.name, one.unit) for one in found.log.columns] == [("flow", "L/s"), ("Вибрация X", "g")]


def test_what_the_times_leave_open_is_asked():
    assert Read(text(lines()), time_zone=None).questions == ["time_zone"]
    assert Read(text(lines()), time_zone="Asia/Shanghai").times[0] == START - timedelta(hours=8)
    start = START.replace(tzinfo=None)
    clock, elapsed = text(lines(lambda at: f"{at:%T.%f}")), text(lines(lambda at: (at - START).total_seconds()))
    assert Read(clock).questions == Read(elapsed).questions == ["time"]
    assert Read(clock, start=start).times == Read(elapsed, start=start, time_format="s").times == TIMES
    assert Read(elapsed.replace("Время", "t [s]"), start=start).times == TIMES
    doubtful = "Time,Flow [L/s]\n03/04/2025 10:00:00,1\n03/04/2025 10:00:01,2\n"
    assert Read(doubtful).questions == ["date_order"]
    assert Read(doubtful, date_order="dmy").times[0].month == 4


def test_the_clocks_go_back_and_forward():
    def log(day, *clocks):
        return Read(text([["Time", "Flow [L/s]"], *([f"{day} {one}", 1] for one in clocks)]), time_zone="Europe/Berlin")

    autumn = log("2025-10-26", "01:30", "02:00", "02:30", "02:00", "02:30", "03:00")
    assert set(np.diff(autumn.times)) == {timedelta(minutes=30)}
    assert "comes twice" in autumn.notes
    assert "Line 3" in log("2025-03-30", "01:30", "02:30", "03:30").problems[0]


@pytest.mark.parametrize(
    ("spoilt", "told"),
    [
        (lambda row: [row[0], "OVER", row[2]], "Line 101, column B"),
        (lambda row: [row[0], "1_0", row[2]], "Line 101, column B"),
        (lambda row: [row[0], "1e999", row[2]], "Line 101, column B"),
        (lambda row: row[:2], "There are 2 cells"),
        (lambda row: [*row, 5], "There are 4 cells"),
        (lambda row: ["", *row[1:]], "not a date"),
        (lambda row: ["2025-03-14 10:00:00", *row[1:]], "out of order"),
        (lambda row: ["2099-03-14 10:00:00", *row[1:]], "in the future"),
    ],
)
def test_a_fault_far_down_stops_the_log_unless_a_person_lets_it_pass(spoilt, told):
    rows = lines()
    rows[100] = spoilt(rows[100])
    (problem,) = Read(text(rows)).problems
    assert told in problem
    passed = Read(text(rows), pass_faults=True)
    assert [row for row in passed.values if not math.isnan(row[0])] == VALUES[:99] + VALUES[100:]
    assert "line 101" in passed.notes.lower()


def test_gaps_are_kept_apart_from_errors_and_a_doubtful_number_is_asked():
    rows = lines()
    rows[90][1], rows[91][1] = "", "#N/A"
    found = Read(text(rows, ";"))
    assert str([row[0] for row in found.values[89:91]]) == "[inf, nan]"
    assert "line 91" in found.notes.lower()
    rows[92][1] = "1,250"
    assert Read(text(rows, ";")).questions == ["decimal"]


def test_absolute_pressures_and_vacuums_become_signed_gauge():
    content = "Time,p2 [kPa abs],Vacuum [kPa]\n2025-03-14 10:00:00,350,20\n2025-03-14 10:00:01,,21\n"
    assert Read(content).questions == ["barometric_pressure"]
    choices = [{"index": 2, "name": "inlet_pressure"}]
    assert Read(content, barometric_pressure="100 kPa", columns=choices).values == [[250, -20], [math.inf, -21]]
