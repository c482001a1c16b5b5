import json
import os
import random
import threading

import pytest

from pumplab.agent import clock, runner, wire
from pumplab.agent.drivers.base import Bad
from pumplab.agent.drivers.log_rows import SettingError
from tests.agent.support import T0, configured, make_driver, opened, source

SECOND = 1_000_000


class Follower:
    """Reads as if the agent were restarted before every look."""

    def __init__(self, path, channels=None, **options):
        self.channels, self.options = channels or {"p": {}}, {"time_column": "t", "timezone": "UTC", **options}
        self.path, self.position, self.frames, self.problems = path, None, [], []

    def read(self, **changes):
        self.options |= changes
        driver, more = make_driver("csv", self.channels, path=self.path, **self.options), True
        while more:
            fetched = driver.fetch(self.position)
            self.position, more = json.loads(json.dumps(fetched.position)), fetched.more
            self.frames += fetched.frames
            self.problems += fetched.problems
        return [frame.readings.get("p") for frame in self.frames]


def rows(*numbers):
    return "".join(f"2026-03-01 08:00:{number:02},{number}.5\n" for number in numbers)


def append(path, text):
    with path.open("ab") as file:
        file.write(text if isinstance(text, bytes) else text.encode())


@pytest.mark.parametrize(
    ("saved", "told", "ending"),
    [
        ("utf-8-sig", "utf-8", "\r\n"),
        ("utf-16", "utf-8", "\r\n"),
        ("cp1251", "cp1251", "\r"),
        ("gb18030", "gb18030", "\n"),
    ],
)
def test_a_file_that_grows_by_any_bytes_is_read_exactly_once(tmp_path, saved, told, ending):
    text = 'Журнал 7\nДата;01.03.2026\n\nДата;Время;Заметка;"Давление, бар"\n;;;бар\n'
    text += "".join(f'01.03.2026;11:00:{number:02};"а; б";{number},125\n' for number in range(8))
    data, path, chance = text.replace("\n", ending).encode(saved), tmp_path / "log.csv", random.Random(2)
    options = {"time_column": ["Дата", "Время"], "time_format": "%d.%m.%Y %H:%M:%S", "timezone": "Europe/Moscow"}
    follower = Follower(path, {"p": {"column": "давление, бар"}}, encoding=told, decimal=",", **options)
    while data:
        size = chance.randint(1, 15)
        append(path, data[:size])
        data = data[size:]
        follower.read()
    assert follower.read() == [number + 0.125 for number in range(8)]
    assert ([frame.time for frame in follower.frames], follower.problems) == ([T0 + n * SECOND for n in range(8)], [])


def test_rotation_by_renaming_by_truncating_and_by_new_names(tmp_path):
    path = tmp_path / "log.csv"
    (tmp_path / "log of another day.csv").write_text("t,p\n" + rows(59))
    path.write_text("t,p\n" + rows(1))
    follower = Follower(path)
    follower.read()
    append(path, rows(2))
    path.rename(tmp_path / "log.csv.1")
    path.write_text("t,p\n" + rows(3))
    assert follower.read() == [1.5, 2.5, 3.5]
    path.write_text("t,p\n" + rows(4, 5) + "p,t\n6.5,2026-03-01 08:00:06\n")
    assert follower.read()[3:] == [4.5, 5.5, 6.5]

    daily = Follower(tmp_path / "day-*.csv")
    with pytest.raises(FileNotFoundError):
        daily.read()
    (tmp_path / "day-1.csv").write_text("t,p\n" + rows(1, 2)[:-3])
    assert daily.read() == [1.5]
    os.utime(tmp_path / "day-1.csv", (0, 0))
    (tmp_path / "day-2.csv").write_text("t,p\n" + rows(3))
    assert daily.read() == daily.read() == [1.5, Bad("The line is cut short."), 3.5]


def test_a_wrong_setting_stops_the_reading_and_loses_nothing(tmp_path):
    (tmp_path / "log.csv").write_text("t;p\n01.03.2026 08:00:00;1\n01.03.2026 08:00:01;1,250\n")
    follower = Follower(tmp_path / "log.csv", timezone=None)
    for words, mend in [
        ("line 2: .* is not a time in the format iso", {"time_format": "%d.%m.%Y %H:%M:%S"}),
        ("line 2: the times name no zone", {"timezone": "+00:00"}),
        ('line 3: .* give decimal = ","', {"decimal": ","}),
    ]:
        with pytest.raises(SettingError, match=words):
            follower.read()
        follower.options |= mend
    assert follower.read() == [1, 1.25]
    with pytest.raises(SettingError, match=r'no column "q"\. The columns are t, p'):
        Follower(tmp_path / "log.csv", {"q": {}}).read()
    (tmp_path / "log.csv").write_text("t;p\n01.03.2026 08:00:00;1\n01.03.2026 08:00:01;1,3\n01.03.2026 08:00:02;7\n")
    with pytest.raises(SettingError, match="was changed"):
        follower.read()


def test_damaged_lines_are_reported_and_give_no_wrong_value(tmp_path):
    at = "2026-03-01 08:00:0"
    lines = ["t,p,q", f"{at}0,1.5,1", f"{at}1,OVER,1", f"{at}2,,1", f"{at}3,12", f"{at}4,1.{at}5,2.5,1", "2026-0,1,1"]
    lines += [f"{at}6,1_0,1", f"\0\0{at}7,2,1", f"{at}7,3,1"]
    (tmp_path / "log.csv").write_text("\n".join(lines) + "\n")
    follower = Follower(tmp_path / "log.csv")
    cut = Bad("The line is cut short.")
    assert follower.read() == [1.5, Bad('The log has "OVER".'), None, cut, Bad('The log has "1_0".'), 2, 3]
    assert [problem[:27] for problem in follower.problems] == [f"log.csv, line {n} was skipped" for n in (6, 7)]
    assert [frame.time - T0 for frame in follower.frames[-2:]] == [7 * SECOND, 7 * SECOND + 1]


def test_both_changes_of_summer_time(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("t,p\n")
    follower = Follower(path, timezone="Europe/Berlin")
    for time in ("01:50", "02:10", "02:50", "02:10", "02:50", "03:10"):
        append(path, f"2025-10-26 {time},1\n")
        follower.read()
    found = [f"{wire.instant(frame.time):%H:%M}" for frame in follower.frames]
    assert found == ["23:50", "00:10", "00:50", "01:10", "01:50", "02:10"]
    append(path, "2026-03-29 02:30,1\n")
    with pytest.raises(SettingError, match="does not exist in Europe/Berlin"):
        follower.read()


def test_a_long_log_is_replayed_once_with_every_value(tmp_path, server):
    chance = random.Random(3)
    expected = [(T0 + number * 3 * SECOND, chance.uniform(-1e3, 1e3)) for number in range(9000)]
    (tmp_path / "log.csv").write_text("t\tp\n" + "\n".join(f"{time // 1000}\t{value!r}" for time, value in expected))
    replay = source("replay", {"p": {}}, path="log.csv", time_column="t", time_format="unix_ms", speed=0)
    for _ in range(2):
        runner.run(configured(tmp_path, replay, url=server.url), threading.Event())
        assert server.samples("p") == expected


def test_a_replay_keeps_pace_and_is_never_moved_into_the_future(tmp_path):
    (tmp_path / "log.csv").write_text("t,p\n2020-01-01T00:00:00Z,1\n2020-01-01T01:00:00Z,2\n")
    options, before = {"path": tmp_path / "log.csv", "time_column": "t", "retime": True}, clock.now()
    with opened("replay", {"p": {}}, **options) as driver:
        fetched = driver.fetch(None)
        assert ([before <= frame.time <= clock.now() for frame in fetched.frames], fetched.finished) == ([True], False)
    with opened("replay", {"p": {}}, speed=0, **options) as driver:
        first, last = driver.fetch(None).frames
        assert (last.time - first.time, before <= last.time <= clock.now()) == (3600 * SECOND, True)
