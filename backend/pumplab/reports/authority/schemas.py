from datetime import datetime
from typing import Annotated

from pydantic import Field, StringConstraints

from pumplab.accounts.schemas import Password
from pumplab.platform.schemas import Edit, Form, Line, Out

Secret = Annotated[str, Field(max_length=1000)]


class NumberingIn(Form):
    number_pattern: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=60)]
    """Text with `{number}`, and any of `{prefix}`, `{year}`, `{yy}` and `{month}`."""
    number_digits: Annotated[int, Field(ge=1, le=9)]
    number_yearly: bool
    """The count starts at 1 again each year."""
    first_number: Annotated[int, Field(ge=1, le=999_999_999)] = 1
    """Of the very first report, for a laboratory that goes on from earlier books. It is fixed from then on."""


class NumberingEdit(NumberingIn, Edit):
    pass


class NextNumber(Out):
    next_number: str


class StampsEdit(Edit):
    stamp_url: Annotated[str, StringConstraints(strip_whitespace=True, max_length=500)]
    """Of an RFC 3161 service. Empty for no time stamps."""
    stamp_user: Line = ""
    stamp_password: Secret = ""
    """If it is empty, the stored one stays, as long as the address and the user do."""


class StampCheck(Out):
    service: str
    at: datetime


class SettingsOut(Out):
    version: int
    number_pattern: str
    number_digits: int
    number_yearly: bool
    first_number: int
    stamp_url: str
    stamp_user: str
    next_number: str = ""
    numbering_begun: bool = False


class NewKey(Form):
    password: Password
    """The administrator's own."""


class KeyUpload(NewKey):
    passphrase: Secret = ""
    """The file's."""


class KeyOut(Out):
    id: int
    subject: str
    issuer: str
    valid_from: datetime
    valid_until: datetime
    """The earliest end in its chain."""
    sha256: str
    """Of the certificate that `ca.pem` holds for it: the root if it was generated, else its own."""
    uploaded: bool
    self_issued: bool
    current: bool
    reports: int
    created_at: datetime
