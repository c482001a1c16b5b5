"""What a run found, kept as messages so that anybody can read it in their own language."""

from pydantic import BaseModel

from pumplab.calc.messages import Message
from pumplab.calc.units import DIMENSIONS
from pumplab.files.findings import Finding
from pumplab.files.readings import preview_of
from pumplab.files.tables import Import
from pumplab.files.targets import Target
from pumplab.files.views import ImportPreview, ImportProblem
from pumplab.platform.database import Json
from pumplab.platform.languages import LANGUAGES, Language, format_number, has_words, say, unit_label
from pumplab.presentation.views import CellValue, Choice
from pumplab.registers.kinds import REGISTERS, columns_of
from pumplab.registers.schemas import ImportReport, RegisterColumn

_ROWS_SHOWN = 30
_UNREAD = ImportPreview(
    format="", encoding=None, sheets=[], sheet=None, columns=[], units={}, rows=[], problems=[], notes=[]
)


class Outcome(BaseModel):
    preview: ImportPreview = _UNREAD
    procedures: list[str] = []
    problems: list[Json] = []
    notes: list[Json] = []
    warnings: list[Json] = []
    row_count: int = 0
    known: int = 0
    uncalculated: int = 0

    def take(self, read: Import) -> None:
        whole = preview_of(read, "en")
        first = {"rows": whole.rows[:_ROWS_SHOWN], "lines": whole.lines[:_ROWS_SHOWN]}
        self.preview = whole.model_copy(update={**first, "originals": {}, "problems": [], "notes": []})
        self.row_count = len(read.rows)
        for note in read.findings.notes:
            if note.code in ("moving.not_items", "file.note.not_readings", "file.note.unused"):
                self.warnings.append(note.to_json())
            elif note.code != "file.note.time_zone":
                self.notes.append(note.to_json())

    def refuse(self, *findings: Finding) -> None:
        self.problems += [{**one._asdict(), "message": one.message.to_json()} for one in findings]

    def report(self, register: str, language: Language) -> ImportReport:
        def words(said: Json) -> str:
            return say(Message.from_json(said), language)

        targets = {target.name: target for target in columns_of(register, self.procedures)}
        problems = [
            ImportProblem(text=words(one["message"]), **{key: one[key] for key in ("line", "column", "settled_by")})
            for one in self.problems
        ]
        rows = [
            {name: _shown(value, targets.get(name), language) for name, value in row.items()}
            for row in self.preview.rows
        ]
        shown = {"problems": problems, "notes": [*map(words, self.notes)], "rows": rows}
        return ImportReport(
            preview=self.preview.model_copy(update=shown),
            fields=describe_columns(register, self.procedures, language),
            warnings=[*map(words, self.warnings)],
            row_count=self.row_count,
            known=self.known,
            uncalculated=self.uncalculated,
        )


def describe_columns(register: str, procedures: list[str], language: Language) -> list[RegisterColumn]:
    described = []
    for target in columns_of(register, procedures):
        hint, units = f"moving.hint.{target.name}", DIMENSIONS[target.dimension].units if target.dimension else {}
        choices = "; ".join(_shown(value, target, language) for value in target.choices)
        described.append(
            RegisterColumn(
                name=target.name,
                label=say(target.label, language) if isinstance(target.label, Message) else target.label,
                kind=target.kind,
                dimension=target.dimension,
                units=[Choice(value=unit, label=unit_label(unit, language)) for unit in units],
                required=target.name in REGISTERS[register].required,
                hint=say(hint, language) if has_words(hint) else choices,
            )
        )
    return described


def _shown(value: CellValue, target: Target | None, language: Language) -> str:
    if isinstance(value, bool):
        return say(f"moving.choice.{'yes' if value else 'no'}", language)
    if isinstance(value, float):
        decimal_sign = format_number(0.5, language)[1]
        return f"{value:.12g}".replace(".", decimal_sign)
    if target and (labels := target.choices.get(str(value))):
        return labels[LANGUAGES.index(language)]
    return str(value)[: 10 if target and target.kind == "datetime" else 200]
