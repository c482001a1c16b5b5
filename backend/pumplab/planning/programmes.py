"""Writing, approving and revising programmes."""

from sqlalchemy import func, select

from pumplab.calc.catalogue import procedure
from pumplab.calc.inspection.templates import TEMPLATES, Template, needs_limits, prerequisites
from pumplab.calc.messages import Message
from pumplab.planning.models import Programme
from pumplab.planning.schemas import ProgrammeEdit, ProgrammeIn, ProgrammeItem, ProgrammeStep
from pumplab.platform.errors import ConflictError, bad_field
from pumplab.platform.languages import Language, say
from pumplab.platform.sections import reported_at
from pumplab.platform.work import Work
from pumplab.presentation.catalogue import standard_name


def template_form(template_id: str, language: Language = "en") -> ProgrammeIn:
    """A template as a programme to start from, with its aim, method and basis (GB/T 7784 4.2.3.1)."""
    template = TEMPLATES[template_id]
    inspection = say(f"programme.inspection.{template.id}", language)
    return ProgrammeIn(
        template=template.id,
        name=f"{standard_name(template.standard, language)} {inspection}" if template.standard else inspection,
        aim=say(f"programme.aim.{template.inspection}", language),
        method=say(f"programme.method.{template.family}", language),
        basis=say(f"programme.basis.{template.family}", language),
        items=_items_of(template),
    )


def create_programme(work: Work, form: ProgrammeIn) -> Programme:
    work.act("programme.create")
    if form.template not in TEMPLATES:
        raise bad_field("template", "input.unknown_item")
    _check_name(work, form.name)
    items = _checked(form.items or _items_of(TEMPLATES[form.template]))
    return work.apply(Programme(edition=1), form.model_copy(update={"items": items}))


def update_programme(work: Work, programme_id: int, form: ProgrammeEdit) -> Programme:
    work.act("programme.update")
    programme = work.edit(Programme, programme_id, form.version)
    if programme.approved_at:
        raise ConflictError("programme.frozen")
    if form.name != programme.name:
        if programme.edition > 1:
            raise bad_field("name", "programme.name_is_fixed")
        _check_name(work, form.name)
    items = _checked(form.items or _items_of(TEMPLATES[programme.template]))
    return work.apply(programme, form.model_copy(update={"items": items}))


def take_step(work: Work, programme_id: int, form: ProgrammeStep) -> Programme:
    work.act(f"programme.{form.verb}")
    programme = work.edit(Programme, programme_id, form.version)
    if form.verb == "revise":
        return _revised(work, programme)
    if form.verb == "approve":
        if programme.status != "draft":
            raise ConflictError("programme.not_a_draft")
        if not (programme.aim and programme.method and programme.basis):
            raise ConflictError("programme.needs_texts")
        programme.approved_by_id, programme.approved_at = work.actor.user_id, func.now()
    else:
        programme.retired = form.verb == "retire"
    return work.save(programme)


def usable(work: Work, programme_id: int) -> Programme:
    programme = work.chosen(Programme, programme_id, "programme_id")
    if programme.status != "approved":
        raise bad_field("programme_id", "programme.not_approved", name=programme.label)
    return programme


def _revised(work: Work, programme: Programme) -> Programme:
    work.take_turn("programme_names")
    editions = select(Programme).where(Programme.name == programme.name).order_by(Programme.edition.desc())
    latest = work.db.scalars(editions.limit(1)).one()
    if latest.status == "draft":
        raise ConflictError(Message("programme.draft_exists", {"name": latest.label}))
    kept = {key: getattr(programme, key) for key in ("name", "template", "aim", "method", "basis", "rule", "items")}
    return work.save(Programme(edition=latest.edition + 1, **kept))


def _items_of(template: Template) -> list[ProgrammeItem]:
    return [
        ProgrammeItem(procedure=name, need=need, needs_limits=needs_limits(name))
        for name, need in template.items.items()
    ]


def _check_name(work: Work, name: str) -> None:
    work.take_turn("programme_names")
    if work.db.scalar(select(Programme.id).where(Programme.name == name).limit(1)):
        raise bad_field("name", "programme.name_taken")


def _checked(items: list[ProgrammeItem]) -> list[ProgrammeItem]:
    above: dict[str, str] = {}
    for index, item in enumerate(items):
        with reported_at(field := f"items.{index}.procedure", instead_of="procedure"):
            procedure(item.procedure)
        title = Message(f"{item.procedure}.title")
        if item.procedure in above:
            raise bad_field(field, "programme.item_twice", item=title)
        for earlier, clause in prerequisites(item.procedure, None).items():
            if item.need != "omitted" and above.get(earlier) != "required":
                named = {"item": title, "earlier": Message(f"{earlier}.title")}
                raise bad_field(field, "programme.needs_earlier", clause=clause, **named)
        above[item.procedure] = item.need
    if "required" not in above.values():
        raise bad_field("items", "programme.nothing_required")
    return items
