"""`pumplab certificate`: reads a Digital Calibration Certificate, without a database or a server."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pumplab.calc.messages import message
from pumplab.cli.output import AsJson, InLanguage, print_json, print_lines, refusing
from pumplab.platform.languages import Language, say, unit_label

if TYPE_CHECKING:
    from pumplab.files.dcc import DigitalCertificate, Series

_COLUMNS = ("reference", "indicated", "error", "uncertainty", "k")


def certificate(
    file: Annotated[Path, typer.Argument(help="A Digital Calibration Certificate, in XML.", show_default=False)],
    as_json: AsJson = False,
    language: InLanguage = "en",
) -> None:
    """Read a Digital Calibration Certificate. JSON is in SI units. Exit status 2 means refused."""
    from pumplab.cli.record_file import read_bytes
    from pumplab.files.dcc import read_dcc

    with refusing(str(file), language):
        found = read_dcc(read_bytes(file))
    if as_json:
        print_json(_document(found, language))
    else:
        print_lines(_lines(found, language))


def _document(found: "DigitalCertificate", language: Language) -> dict[str, Any]:
    main, *others = (_series(each.in_si()) for each in found.series)
    return {
        "number": found.number,
        "laboratory": found.laboratory,
        "accreditation": found.accreditation,
        "calibrated_on": found.calibrated_on.isoformat(),
        "valid_until": found.valid_until and found.valid_until.isoformat(),
        "items": [asdict(item) for item in found.items],
        "references": [asdict(item) for item in found.references],
        **main,
        "series": others,
        "notes": [say(note, language) for note in found.notes],
    }


def _series(series: "Series") -> dict[str, Any]:
    about = {key: getattr(series, key) for key in ("name", "dimension", "unit", "stage")}
    return {**about, "points": [asdict(point) for point in series.points]}


def _lines(found: "DigitalCertificate", language: Language) -> Iterator[str]:
    from pumplab.cli.sheet_text import columns
    from pumplab.presentation.display import exact

    facts = [(key, getattr(found, key)) for key in ("number", "laboratory", "accreditation")]
    facts += [("calibrated_on", found.calibrated_on), ("valid_until", found.valid_until)]
    for key, items in (("item", found.items), ("standard", found.references)):
        facts += [(key, ", ".join(filter(None, asdict(item).values()))) for item in items]
    yield from columns([[say(f"dcc.label.{key}", language), str(value)] for key, value in facts if value])
    for series in found.series:
        stage, unit = message(f"dcc.stage.{series.stage}"), unit_label(series.unit, language)
        rows = [["—" if cell is None else exact(cell, language) for cell in asdict(p).values()] for p in series.points]
        yield from ("", say(message("dcc.label.series", name=series.name, stage=stage, unit=unit), language))
        yield from columns([[say(f"dcc.column.{key}", language) for key in _COLUMNS], *rows], [True] * len(_COLUMNS))
    for note in found.notes:
        yield from ("", say(note, language))
