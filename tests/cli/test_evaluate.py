import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from pumplab.cli.main import app
from tests.calc.support import case_record, make_record

RECORD = json.dumps(case_record("gost17335-outside-band"), ensure_ascii=False)


@pytest.fixture
def run(tmp_path):
    def run(data, *options):
        (tmp_path / "record.json").write_bytes(data if isinstance(data, bytes) else data.encode())
        return CliRunner().invoke(app, ["evaluate", str(tmp_path / "record.json"), *options])

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_a_failed_pump_is_an_ordinary_result_in_any_encoding(run, encoding):
    result = run(RECORD.encode(encoding), "--json")
    assert (result.exit_code, json.loads(result.stdout)["verdict"]) == (0, "fail")


def test_text_ends_with_the_verdict_in_the_chosen_language_and_units(run):
    result = run(RECORD, "--language", "ru", "--units", "mkgss")
    assert "кгс/см²" in result.stdout
    assert result.stdout.splitlines()[-1].startswith("НЕ СООТВЕТСТВУЕТ")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ('{"pump": {}, "pump": {}}', "“pump” appears twice"),
        ('{"pump": \n}', "line 2"),
        ("", "not valid JSON"),
        ("[" * 100_000, "nested"),
        ("9" * 5000, "too many digits"),
        ("[]", "Expected an object"),
        (RECORD.encode("cp1251"), "UTF-8"),
        (RECORD.replace("40.3", "NaN"), "row 1, temperature"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_refusals_name_the_file_and_the_cause(run, data, words):
    result = run(data)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "record.json: " in result.stderr
    assert words in result.stderr


def test_a_missing_file_is_refused(run):
    result = run(RECORD, "--readings", "absent.csv")
    assert result.exit_code == 2
    assert result.stderr.startswith("absent.csv: ")


def test_a_records_text_cannot_steer_the_terminal(run):
    assert "\x1b" not in run(RECORD.replace("Ш-40", "\\u001b[2J")).stderr
    assert "[red]a b" in run(RECORD.replace("Ш-40", "[red]a\\rb")).stdout


def test_readings_from_a_file(run, tmp_path):
    table = "Подача, л/с;Вход;Давление на выходе, кПа;Смена\n1,5;0;98,1;А\n"
    (tmp_path / "a.csv").write_bytes(table.encode("cp1251"))
    record = make_record("centrifugal.performance", {"inlet_pressure": "kPa"}, [], liquid={"density": "1000 kg/m3"})
    record["readings"]["columns"] = {"Вход": "inlet_pressure"}
    result = run(
        json.dumps(record), "--json", "--readings", str(tmp_path / "a.csv"), "--encoding", "cp1251", "--decimal", ","
    )
    (point,) = json.loads(result.stdout)["points"]
    assert (point["flow"], point["head"]) == pytest.approx((5.4, 10))
    assert "Смена" in result.stdout


def test_procedures_are_listed():
    listed = json.loads(CliRunner().invoke(app, ["procedures", "--json"]).stdout)
    assert {"centrifugal.performance", "gost17335.performance"} <= {procedure["id"] for procedure in listed}


def test_evaluate_loads_no_server_and_nothing_slow(tmp_path):
    (tmp_path / "record.json").write_text(RECORD, encoding="utf-8")
    program = (
        "import sys; from pumplab.cli.main import app; app(standalone_mode=False); print(*sys.modules, file=sys.stderr)"
    )
    run = subprocess.run(
        [sys.executable, "-c", program, "evaluate", "record.json"], cwd=tmp_path, capture_output=True, check=True
    )
    assert not {"scipy", "pint", "sqlalchemy", "fastapi", "celery", "weasyprint", "matplotlib"} & set(
        run.stderr.decode().split()
    )
