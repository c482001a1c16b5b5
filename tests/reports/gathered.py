"""What a pump's next report would print, in Chinese and English."""

from pumplab.platform.work import transaction
from pumplab.reports.draft import draft_of
from pumplab.reports.gathering import content_of
from pumplab.testing.models import Test


def gathered(run):
    with transaction() as work:
        draft = draft_of(work, work.get(Test, run.id).pump)
        return content_of(work, draft, "zh", number=None, signed=None, reason="", bilingual=True)
