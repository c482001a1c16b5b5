"""What an administrator sets: numbering, the time-stamp service and the signing key."""

from urllib.parse import urlsplit

from asn1crypto import x509 as asn1_x509
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import Encoding
from sqlalchemy import exists, select

from pumplab.accounts.service import laboratory
from pumplab.accounts.sessions import confirm_password
from pumplab.platform.errors import ConflictError, bad_field
from pumplab.platform.work import Work
from pumplab.reports import keys
from pumplab.reports.authority.pkcs12 import read_pkcs12
from pumplab.reports.authority.schemas import (
    KeyOut,
    KeyUpload,
    NewKey,
    NumberingEdit,
    NumberingIn,
    SettingsOut,
    StampCheck,
    StampsEdit,
)
from pumplab.reports.authority.stamp_service import StampError
from pumplab.reports.authority.stamps import common_name
from pumplab.reports.issuing.numbering import check_pattern, is_taken, next_number
from pumplab.reports.issuing.waiting import resume_all
from pumplab.reports.models import Report, SigningKey, SigningSettings


def describe_settings(work: Work) -> SettingsOut:
    chosen = keys.signing_settings(work)
    described = SettingsOut.model_validate(chosen)
    described.next_number = next_number(work, chosen, laboratory(work).today()).text
    described.numbering_begun = _has_reports(work)
    return described


def try_numbering(work: Work, form: NumberingIn) -> str:
    """The next report's number under these rules."""
    check_pattern(form.number_pattern, yearly=form.number_yearly)
    rules = SigningSettings(**form.model_dump(exclude={"version"}))
    number = next_number(work, rules, laboratory(work).today())
    if is_taken(work, number):
        raise bad_field("number_pattern", "signing.number.taken", number=number.text)
    return number.text


def set_numbering(work: Work, form: NumberingEdit) -> None:
    work.act("signing.numbering")
    work.take_turn(keys.TURN)
    chosen = work.edit(SigningSettings, 1, form.version)
    if form.first_number != chosen.first_number and _has_reports(work):
        raise bad_field("first_number", "signing.number.begun")
    try_numbering(work, form)
    work.apply(chosen, form)


def set_stamps(work: Work, form: StampsEdit) -> None:
    work.act("signing.stamps")
    if form.stamp_url and not _is_web_address(form.stamp_url):
        raise bad_field("stamp_url", "signing.stamp.address")
    chosen, user = work.edit(SigningSettings, 1, form.version), form.stamp_user if form.stamp_url else ""
    if form.stamp_password or (form.stamp_url, user) != (chosen.stamp_url, chosen.stamp_user):
        chosen.stamp_password = keys.encrypt_stamp_password(form.stamp_password if user else "")
    chosen.stamp_url, chosen.stamp_user = form.stamp_url, user
    work.save(chosen)
    resume_all(work)


def check_stamps(work: Work) -> StampCheck:
    """Takes a trial stamp. If it comes, the signings that wait go on."""
    work.act("report.resume")
    if (service := keys.stamp_service(work)) is None:
        raise ConflictError("signing.stamp.none")
    try:
        stamp = service.check()
    except StampError as error:
        raise ConflictError(error.reason) from None
    resume_all(work)
    return StampCheck(service=stamp.service, at=stamp.at)


def generate_key(work: Work, form: NewKey) -> SigningKey:
    work.act("signing.generate")
    confirm_password(work, form.password, "password")
    return keys.create_key(work, laboratory(work).name)


def upload_key(work: Work, form: KeyUpload, file: bytes) -> SigningKey:
    work.act("signing.upload")
    confirm_password(work, form.password, "password")
    return keys.adopt(work, read_pkcs12(file, form.passphrase), uploaded=True)


def describe_key(work: Work, key: SigningKey) -> KeyOut:
    chain = keys.certificates_of(key)
    names = asn1_x509.Certificate.load(chain[0].public_bytes(Encoding.DER))
    return KeyOut(
        id=key.id,
        subject=common_name(names.subject),
        issuer=common_name(names.issuer),
        valid_from=chain[0].not_valid_before_utc,
        valid_until=min(one.not_valid_after_utc for one in chain),
        sha256=chain[0 if key.uploaded else -1].fingerprint(SHA256()).hex(),
        uploaded=key.uploaded,
        self_issued=key.self_issued,
        current=key.id == keys.current_key(work).id,
        reports=work.count(select(Report.id).where(Report.signing_key_id == key.id)),
        created_at=key.created_at,
    )


def _has_reports(work: Work) -> bool:
    return bool(work.db.scalar(select(exists().select_from(Report))))


def _is_web_address(url: str) -> bool:
    """Without a password in it, which would be shown and audited."""
    try:
        parts = urlsplit(url)
        reachable = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    return reachable and "@" not in parts.netloc and url.isascii() and url.isprintable() and " " not in url
