"""The validation must be able to fail: these tests spoil shipped cases, and read the reports."""

import ast
import hashlib
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from pumplab import __version__, calc
from pumplab.cli.main import app
from pumplab.platform import languages
from pumplab.validation import run, worked_cases
from pumplab.validation.comparison import compare
from pumplab.validation.report import report_html
from pumplab.validation.worked_cases import Case, run_case, shipped_cases

SOURCES = {case.name: case.source for case in shipped_cases()}
SOUND, INVALID, FAULTY = "jbt8126-four-speeds", "jbt8126-three-speeds", "zero-speed"


def spoilt(name, change):
    data = json.loads(SOURCES[name])
    change(data)
    return json.dumps(data).encode()


@pytest.fixture
def ship(tmp_path, monkeypatch):
    """Replaces the shipped cases, and works in an empty folder."""
    (tmp_path / "cases" / "computed").mkdir(parents=True)
    monkeypatch.setattr(worked_cases, "FOLDER", tmp_path / "cases")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LC_ALL", "C")

    def ship(**sources):
        for name, source in sources.items():
            (tmp_path / "cases" / "computed" / f"{name}.json").write_bytes(source)

    return ship


def validate(*options):
    return CliRunner().invoke(app, ["validate", *options])


@pytest.mark.parametrize(
    ("expected", "found", "agrees"),
    [
        ({"a": 100}, {"a": 100.029, "b": 1}, True),
        ({"a": 100}, {"a": 99.969}, False),
        ({"a": 0}, {"a": 1e-9}, False),
        ({"p": {"uncertainty": {"a": 2}}}, {"p": {"uncertainty": {"a": 2.0099}}}, True),
        ({"p": {"uncertainty": {"a": 2}}}, {"p": {"uncertainty": {"a": 2.0101}}}, False),
        ({"p": {"linearity": 0.1}}, {"p": {"linearity": 0.1019}}, True),
        ({"p": {"linearity": 0.1}}, {"p": {"linearity": 0.1021}}, False),
        ({"a": 1}, {"a": None}, False),
        ({"a": 1}, {"a": True}, False),
        ({"a": 1}, {"a": float("nan")}, False),
        ({"a": None}, {}, False),
        ({"a": None}, {"a": None}, True),
        ({"a": [1, 2]}, {"a": [1]}, False),
        ({"a": [1]}, {"a": [1, 2]}, False),
        ({"a": {"b": 1}}, {"a": None}, False),
        ({"p": {"zones": {}}}, {"p": {"zones": {"flow": "clear_pass"}}}, False),
    ],
)
def test_comparison(expected, found, agrees):
    assert all(each.agrees for each in compare(expected, found)) is agrees


@pytest.mark.parametrize(
    ("name", "change", "path"),
    [
        (SOUND, lambda case: case["expect"]["points"][3].update(head=4.32), "points[3].head"),
        (SOUND, lambda case: case["expect"].update(verdict="pass"), "verdict"),
        (SOUND, lambda case: case["record"].update(procedure="gone.missing"), "refused"),
        (SOUND, lambda case: case.pop("expect"), "error"),
        (INVALID, lambda case: case.update(failed_clauses=["JB/T 8126.2 6.2.1"]), "failed_clauses"),
        (FAULTY, lambda case: case.update(refused=["torque"]), "refusal"),
        (FAULTY, lambda case: case["record"]["readings"]["rows"][3].update(speed=1420), "refused"),
    ],
)
def test_a_spoilt_case_differs(name, change, path):
    result = run_case(Case(name, spoilt(name, change)))
    assert not result.passed
    assert [each.path for each in result.differences] == [path]


def test_the_default_report_identifies_the_software_and_each_case(ship):
    ship(sound=SOURCES[SOUND], faulty=SOURCES[FAULTY])
    result = validate()
    (path,) = Path().glob(f"pumplab-validation-{__version__}-*.html")
    assert (result.exit_code, path.name in result.stdout) == (0, True)
    assert "Cases run: 2. Cases that differ: 0. Values compared: 148." in result.stdout  # 1 + 24 × 6, and 1 + 2
    html = path.read_text(encoding="utf-8")
    for text in (__version__, "numpy", "Approved by", "a simulated pump", hashlib.sha256(SOURCES[SOUND]).hexdigest()):
        assert text in html
    covered, uncovered = html.split("<h2>Procedures without a shipped case")
    assert "jbt8126.performance" in covered
    assert "<td>gost17335.performance</td>" in uncovered, "a refusal does not cover a procedure"
    assert not re.search(r"src=|href=|url\(|<script", html)


def test_a_difference_gives_status_1_and_a_report_in_which_text_stays_text(ship):
    def change(case):
        case["origin"] = "<script>alert(1)</script>"
        case["expect"]["points"][3]["head"] = 4.32

    ship(wrong=spoilt(SOUND, change), damaged=b"{", sound=SOURCES[SOUND])
    result = validate("-o", "report.html")
    assert result.exit_code == 1
    assert "points[3].head: expected 4.32, found 4.314" in result.stdout
    assert "Cases run: 3. Cases that differ: 2." in result.stdout
    html = Path("report.html").read_text(encoding="utf-8")
    assert "The validation has failed" in html
    assert "JSONDecodeError" in html
    assert "<script" not in html


def test_no_cases_is_no_pass(ship):
    assert validate().exit_code == 1


def test_a_report_that_cannot_be_written_says_why(ship):
    ship(sound=SOURCES[SOUND])
    result = validate("-o", "nowhere/report.html")
    assert (result.exit_code, "No such file" in result.stderr) == (2, True)


def test_a_pdf_in_chinese(ship):
    ship(sound=SOURCES[SOUND])
    assert validate("-o", "report.PDF", "--language", "zh").exit_code == 0
    text = subprocess.run(["pdftotext", "report.PDF", "-"], capture_output=True, check=True).stdout.decode()
    for expected in ("全部算例一致", "批准人", hashlib.sha256(SOURCES[SOUND]).hexdigest()):
        assert expected in text


def test_every_entry_has_three_languages(ship):
    for code, texts in languages.catalogue("validation").items():
        assert set(texts) == set(languages.LANGUAGES), code
        assert len({frozenset(re.findall(r"\{(\w+)\}", text)) for text in texts.values()}) == 1, code
    ship(sound=SOURCES[SOUND], damaged=b"")
    assert "Валидация не пройдена" in report_html(run.validate(), "ru")


def test_the_report_names_every_library_that_the_calculations_import():
    imported = set()
    for path in Path(calc.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported.add((getattr(node, "module", None) or node.names[0].name).partition(".")[0])
    assert imported - set(sys.stdlib_module_names) - {"pumplab"} == set(run.LIBRARIES)


def test_the_shipped_cases_pass_without_the_servers_libraries(tmp_path):
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['sqlalchemy', 'redis', 'celery', 'fastapi', 'weasyprint']));"
        "from pumplab.cli.main import main; main()"
    )
    done = subprocess.run([sys.executable, "-c", script, "validate"], cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, (done.stdout + done.stderr).decode()
