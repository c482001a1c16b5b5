"""The names of a record's keys, for places that show a key outside its form."""

from functools import cache

from pumplab.calc.messages import Problem, message
from pumplab.platform.languages import Language, say
from pumplab.presentation.catalogue import describe


@cache
def field_labels(language: Language) -> dict[str, str]:
    """By procedure id, column name, checklist item, and a setting's path or last key."""
    catalogue = describe(language)
    labels = {setting.name.rpartition(".")[2]: setting.label for setting in catalogue.settings}
    for procedure in catalogue.procedures:
        labels[procedure.id] = f"{procedure.title} ({procedure.standard})"
        labels |= {item.id: item.text for item in procedure.checklist}
        for setting in procedure.settings:
            labels[setting.name] = labels[setting.name.rpartition(".")[2]] = setting.label
        labels |= {column.name: column.label for column in procedure.columns}
    return labels


def describe_problem(problem: Problem, language: Language) -> str:
    """A problem as one sentence that begins with its row and field."""
    text = say(problem.message, language)
    if problem.field and (label := field_labels(language).get(problem.field)) and label not in text:
        text = say(message("input.at_field", field=label, text=text), language)
    return say(message("input.at_row", row=problem.row, text=text), language) if problem.row else text
