"""A report's words, dates and numbers, in its one or two languages."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from babel.dates import format_date
from markupsafe import Markup, escape

from pumplab.calc.messages import Message, Value, message
from pumplab.platform.languages import Language, format_number, say
from pumplab.presentation import lettering
from pumplab.presentation.catalogue import clause_name
from pumplab.reports.pdf.bilingual import pair, sides

_LOCALES = {"en": "en_GB", "zh": "zh_CN", "ru": "ru_RU"}
_WHOLE = re.compile(r"(?<![\w/])[A-Za-zА-я²³]{1,4}/[A-Za-zА-я²³]{1,4}(?![\w/])|\(\w{1,6} \d{1,6}\)|（第 \d{1,6} 行）")


@dataclass(frozen=True)
class Wording:
    languages: tuple[Language, ...]

    def words(self, what: str | Message, /, **values: Value) -> str:
        """A message, or a code under `report.` whose values may themselves be in two languages."""

        def said(language: Language) -> str:
            side = 0 if language == self.languages[0] else -1
            own = {name: sides(value)[side] if isinstance(value, str) else value for name, value in values.items()}
            return say(message(f"report.{what}", **own) if isinstance(what, str) else what, language)

        return self._each(said)

    def term(self, code: str) -> str:
        return self._each(lambda language: lettering.capitalised(say(f"sheet.{code}", language)))

    def listed(self, items: Iterable[Value]) -> str:
        return self.words(message("sheet.text", text=list(items)))

    def long_date(self, day: date) -> str:
        return self._each(lambda language: format_date(_day(day), "long", _LOCALES[language]))

    def period(self, first: date, last: date) -> str:
        return " – ".join(dict.fromkeys(map(self.long_date, (first, last))))

    def short_date(self, day: date) -> str:
        """ISO 8601 wherever a reader might take the day for the month."""
        return format_date(_day(day), "dd.MM.yyyy" if self.languages == ("ru",) else "yyyy-MM-dd", "en")

    def decimal(self, value: float) -> str:
        return format_number(value, self.languages[0], decimals=1)

    def clause(self, clause: str) -> str:
        return clause_name(clause, self.languages[0])

    def _each(self, said: Callable[[Language], str]) -> str:
        return pair(*map(said, self.languages)) if len(self.languages) > 1 else said(self.languages[0])


def printed(value: Any) -> Any:
    """What a template's expression comes to: plain text, with its English on a line below."""
    if not isinstance(value, str) or isinstance(value, Markup):
        return value
    texts = [lettering.printable(side) for side in sides(value)]
    return Markup('{}<br><span class="en" lang="en">{}</span>').format(*texts) if len(texts) > 1 else texts[0]


def unbroken(text: str) -> Markup:
    """As `printed`, but no line ends inside a unit such as r/min, beside a ±, or inside "(row 2)"."""
    escaped = str(escape(printed(text.replace(" ± ", "\u00a0±\u00a0"))))
    return Markup(_WHOLE.sub(r'<span class="unbroken">\g<0></span>', escaped))


def inline(text: str) -> str:
    """Both languages on one line."""
    return " / ".join(sides(text))


def _day(moment: date) -> date:
    """An instant is already in the laboratory's zone."""
    return moment.date() if isinstance(moment, datetime) else moment
