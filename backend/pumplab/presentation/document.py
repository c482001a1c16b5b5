"""The evaluation as it is printed, stored and attached to a report."""

from collections.abc import Mapping
from typing import Any

from pumplab.calc.evaluation import Evaluation
from pumplab.calc.messages import Problem, message
from pumplab.platform.languages import Language, say
from pumplab.presentation.display import Display


def evaluation_document(evaluation: Evaluation, language: Language = "en") -> dict[str, Any]:
    """The evaluation's JSON, with each check also in words."""
    document = evaluation.to_json()
    display = Display(language, "standard", document["units"])
    return {**document, "checks": [{**check, "message": _sentence(check, display)} for check in document["checks"]]}


def problem_text(problem: Problem, language: Language = "en") -> str:
    """A reason to refuse an input, with its row and field."""
    place = [say(message("check.row", row=problem.row), language)] if problem.row else []
    place += [problem.field] if problem.field else []
    text = say(problem.message, language)
    return f"{', '.join(place)}: {text}" if place else text


def _sentence(check: Mapping[str, Any], display: Display) -> str:
    found, required = display.compared(check["found"], check["required"])
    code = "check.sentence.compared" if required else "check.sentence.plain"
    sentence = message(code, subject=display.words(check["subject"]).rstrip(".。"), found=found, required=required)
    return f"{say(sentence, display.language)} {display.words(check['advice'])}".rstrip()
