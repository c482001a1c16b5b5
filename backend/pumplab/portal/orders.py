"""An order as its customer follows it, and all of its reports in one file."""

from collections.abc import Iterator, Sequence
from tempfile import SpooledTemporaryFile
from typing import IO
from zipfile import ZipFile, ZipInfo

from sqlalchemy import select

from pumplab.accounts.service import laboratory
from pumplab.calc.inspection.conclusion import SETTLED, item_status
from pumplab.calc.messages import message
from pumplab.customers.models import Order
from pumplab.planning.standing import PumpStanding, standings_of
from pumplab.platform.errors import ConflictError
from pumplab.platform.languages import say
from pumplab.platform.work import Work
from pumplab.portal.access import behind
from pumplab.portal.schemas import PumpProgress, StageOut
from pumplab.pumps.models import Pump
from pumplab.reports.models import Conformity, Download, Report
from pumplab.reports.schemas import ReportOut
from pumplab.testing.models import State

_IN_MEMORY = 8 * 2**20


def progress(work: Work, pumps: Sequence[Pump]) -> list[PumpProgress]:
    """`pumps` must have come from `work`."""
    ids = [pump.id for pump in pumps]
    reports = work.db.scalars(select(Report).where(Report.pump_id.in_(ids)).order_by(Report.id))
    latest = {report.pump_id: ReportOut.model_validate(report) for report in reports}
    with behind(work) as lab:
        stages = {pump_id: _stages(work, standing) for pump_id, standing in standings_of(lab, ids).items()}
    return [
        PumpProgress(
            id=pump.id,
            serial=pump.serial,
            model=pump.model.name,
            received_on=pump.received_on,
            tests=stages[pump.id],
            report=latest.get(pump.id),
        )
        for pump in pumps
    ]


def _stages(work: Work, standing: PumpStanding) -> list[StageOut]:
    """A pass and a failure look alike, and so do a test that runs and one that is held up."""
    found = [(one.test, one.status) for one in standing.items]
    found += [
        (test, item_status(test.state, test.verdict, needs_limits=False))
        for test in standing.others
        if test.state != State.ABORTED
    ]
    return [
        StageOut(
            title=say(f"{test.procedure}.title", work.language),
            stage="done" if status in SETTLED else "planned" if status == "planned" else "under_way",
        )
        for test, status in found
    ]


def archive(work: Work, order: Order) -> Iterator[bytes]:
    """Logs the download and makes the whole file at once. Only the reading of it is left to the iterator."""
    work.act("report.download_order")
    reports = work.db.scalars(select(Report).join(Pump).where(Pump.order_id == order.id).order_by(Report.id)).all()
    if not reports:
        raise ConflictError("portal.order.no_reports")
    work.db.add_all(Download(report_id=report.id, user_id=work.actor.user_id, kind="order") for report in reports)
    file, zone = SpooledTemporaryFile(_IN_MEMORY), laboratory(work).zone  # noqa: SIM115
    lines = [say(message("portal.order.heading", order=order.number, day=str(laboratory(work).today())), work.language)]
    with ZipFile(file, "w") as zipped:
        for report in reports:
            lines += ["", _standing(work, report), report.verification_url]
            folder = "" if report.status == "valid" else "NOT-VALID/"
            for one in (report, report.certificate) if report.certificate else (report,):
                name = folder + report.file_name(one.number)
                dated = ZipInfo(name, report.signed_at.astimezone(zone).timetuple()[:6])
                dated.external_attr = 0o644 << 16
                zipped.writestr(dated, _pdf(work, one))
                lines.append(f"{one.sha256}  {name}")
        zipped.writestr("CONTENTS.txt", "\r\n".join([*lines, ""]).encode("utf-8-sig"))
    return _chunks(file)


def standing_text(work: Work, report: Report) -> str:
    """Whether a report stands, for a file that travels without its page."""
    later, reason = report.superseded_by, report.withdrawal.reason if report.withdrawal else ""
    told = message(f"portal.standing.{report.status}", number=later.number if later else "", reason=reason)
    return say(told, work.language)


def _standing(work: Work, report: Report) -> str:
    return f"{report.number} · {report.pump.label} · {standing_text(work, report)}"


def _pdf(work: Work, document: Report | Conformity) -> bytes:
    """Read as a column, so that the session does not keep a whole lot's files."""
    model = type(document)
    return work.db.scalars(select(model.pdf).where(model.id == document.id)).one()


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(2**18):
            yield chunk
