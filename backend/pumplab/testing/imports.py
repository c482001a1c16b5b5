"""Readings from a file: previewed first, then stored all or nothing, with the file itself."""

from pumplab.accounts.service import laboratory
from pumplab.attachments.service import Upload, keep
from pumplab.calc.catalogue import procedure
from pumplab.calc.units import convert
from pumplab.files.readings import preview_readings
from pumplab.files.views import ImportChoices, ImportPreview
from pumplab.platform.errors import bad_field
from pumplab.platform.sections import reported_at
from pumplab.platform.work import Work
from pumplab.testing.models import Test
from pumplab.testing.readings import store_readings
from pumplab.testing.record import standing_readings, units_of
from pumplab.testing.schemas import MOST_ROWS, ImportCommit, ReadingsEdit


def preview_import(work: Work, test: Test, upload: Upload, choices: ImportChoices) -> ImportPreview:
    barometer = (test.bench.rig | test.settings.get("rig", {})).get("barometric_pressure")
    known = {
        "time_zone": choices.time_zone or laboratory(work).time_zone,
        "barometric_pressure": choices.barometric_pressure or barometer,
    }
    with reported_at("file"):
        preview = preview_readings(
            upload.content, upload.name, test.procedure, choices.model_copy(update=known), work.language
        )
    if len(preview.rows) > MOST_ROWS:
        raise bad_field("file", "testing.too_many_rows", limit=MOST_ROWS)
    return preview


def commit_import(work: Work, test_id: int, upload: Upload, form: ImportCommit) -> Test:
    work.act("readings.import", form.reason)
    test = work.edit(Test, test_id, form.version)
    preview = preview_import(work, test, upload, form.choices)
    if preview.problems:
        raise bad_field("file", "testing.import_unsettled", problem=preview.problems[0].text)
    stored = standing_readings(work, test.id)
    kept = [] if form.replace else stored
    if upload.sha256 in {reading.file.sha256 for reading in kept if reading.file}:
        raise bad_field("file", "testing.imported_twice", name=upload.name)
    units = preview.units | units_of(kept)
    for column in procedure(test.procedure).columns:
        unit = preview.units.get(column.name)
        if unit and column.dimension and unit != units[column.name]:
            for row in preview.rows:
                if isinstance(value := row.get(column.name), int | float):
                    row[column.name] = convert(value, unit, units[column.name], column.dimension)
    edit = ReadingsEdit.model_construct(
        version=form.version,
        units=units,
        add=preview.rows,
        withdraw=[reading.row for reading in stored] if form.replace else [],
        measured_on=form.measured_on,
        reason=form.reason,
    )
    store_readings(work, test, edit, keep(work, upload).id)
    return work.save(test)
