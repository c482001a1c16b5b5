"""The columns of registers, and the other names by which laboratories head them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from pumplab.calc.fields import Field, Kind
from pumplab.calc.messages import Message
from pumplab.files.headers import Match, Recogniser, key
from pumplab.files.targets import Target
from pumplab.platform.languages import LANGUAGES, has_words, say


def spellings(code: str, also: str = "") -> tuple[str, ...]:
    """Its words in each of our languages, in their order, then the others, which `|` parts."""
    words = [say(code, language) for language in LANGUAGES] if has_words(code) else []
    return (*words, *filter(None, also.split("|")))


def column(
    name: str, also: str = "", kind: Kind = "text", choices: Mapping[str, tuple[str, ...]] | None = None
) -> Target:
    """Its label is `moving.column.NAME`, and its hint, if it has one, `moving.hint.NAME`."""
    code = f"moving.column.{name}"
    return Target(name, "choice" if choices else kind, Message(code), spellings(code, also), None, choices or {})


def setting_column(setting: Field, also: str = "") -> Target:
    choices = {value: spellings(setting.choice(value).code) for value in setting.choices}
    labels = (*spellings(setting.label, also), setting.name.partition(".")[2])
    return Target(setting.name, setting.kind, setting.words, labels, setting.dimension, choices)


class ByName(Recogniser):
    """Knows whole names only: the symbols and habits of a table of readings mean nothing in a register."""

    def _named(self, name: str, has_unit: bool) -> Iterator[tuple[int, Match]]:
        if target := self._by_name.get(key(name.replace("*", ""))):
            yield 0, Match(target)


NOTES = column("notes", "note|comment|comments|remarks|说明|附注|примечание|комментарий")
MAKER = column("maker", "manufacturer|make|brand|制造厂|生产厂家|厂家|制造商|производитель|завод-изготовитель")
SERIAL = column(
    "serial",
    "serial|serial no|serial #|s/n|sn|pump|pump serial|pump serial number|出厂编号|产品编号|序列号|泵编号"
    "|заводской номер|заводской №|зав. №|серийный номер|насос",
)
MODEL = column(
    "model", "pump model|model name|type|pump type|型号|泵型号|产品型号|规格型号|модель насоса|марка|марка насоса"
)
CUSTOMER = column(
    "customer", "client|customer name|company|客户名称|委托单位|委托方|单位名称|клиент|организация|контрагент"
)
UNIT = column("unit", "units|uom|计量单位|единица|единица измерения|ед. изм.|ед.")


def required(target: Target, also: str = "") -> Target:
    return replace(target, labels=(*target.labels, *filter(None, also.split("|"))), needed=lambda _: True)
