"""What each of the outbox's tasks runs."""

from pumplab.calibration.nonconformities import ANALYSE
from pumplab.impact.analysis import analyse
from pumplab.platform.outbox import Handlers
from pumplab.reports.tasks import ISSUE, issue_report
from pumplab.testing.tasks import EVALUATE, evaluate_test

HANDLERS: Handlers = {EVALUATE.name: evaluate_test, ISSUE.name: issue_report, ANALYSE: analyse}
