"""The words that laboratories put in headers, in three languages, and the columns that they add up to.

A header is read as a set of ideas, so `Давление на входе`, `入口压力` and `Pressure, suction` are all the same.
One unknown word, as in `Rated flow`, leaves it unrecognised: that is safer than a near match.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

# Ideas, and their words. A Russian word that ends in * is a stem. Words of no idea change nothing.
_WORDS = {
    "": "pump of the at on measured actual reading readings value rate side gage mean avg average observed "
    "насос* на из в во у по при измер* фактич* показан* значен* средн* "
    "泵 水泵 的 实测 测量 读数 示值 值 平均 处",
    "liquid": "water liquid fluid medium вод воды вода жидкост* среды перекачив* 水 液 液体 介质",
    "flow": "flow flowrate flowmeter capacity подач* расход* производительност* 流量 流量计",
    "volume": "volume volumetric vol объем* 体积 容积",
    "tank": "tank collected бак* мерн* 量筒 计量罐",
    "mass": "mass weight масса массы вес 质量 重量",
    "time": "time врем* 时间",
    "filling": "fill filling collection duration elapsed заполнен* наполнен* замера продолжительност* 时长 用时 计时",
    "date": "date дата 日期",
    "date time": "timestamp datetime 时刻 时间戳",
    "pressure": "pressure press pres давл* 压力 压强 压",
    "pressure gauge": "表压",
    "pressure dial": "manometer манометр* 压力表",
    "pressure inlet": "мановакуумметр*",
    "pressure vacuum": "vacuum vac вак вакуум* разрежен* 真空 真空度 真空表",
    "pressure absolute": "pabs рабс 绝压",
    "gauge": "gauge изб избыт* манометрическ* 表",
    "absolute": "absolute abs абс абсолютн* 绝对",
    "inlet": "inlet in suction intake upstream вх вход* вс всас* 入口 进口 吸入 吸入口 进水 进水口",
    "outlet": "outlet out discharge delivery downstream вых выход* нагн* напорн* 出口 排出 排出口 出水 出水口",
    "difference": "differential diff difference delta перепад* разност* дифференциальн* 差",
    "speed": "speed rotation rotational revolutions оборот* вращен* 转速 泵速 转数",
    "frequency": "frequency частот* скорост* 频率",
    "motor": "motor driver engine двигател* дв электродвигател* эд привод* 电机 电动机 原动机",
    "electric": "electric electrical электрическ* эл 电",
    "shaft": "shaft brake вал валу вала 轴",
    "input": "input 输入",
    "absorbed": "absorbed consumed потребл*",
    "output": "output 输出",
    "power": "power мощност* 功率",
    "torque": "torque moment момент* крутящ* вращающ* 扭矩 转矩 力矩",
    "force": "force сила усилие 力",
    "lever": "lever arm dynamometer рычаг* динамометр* 测功机",
    "temperature": "temperature temp температур* темп 温度 温",
    "oil": "oil lube масл* 油 润滑油",
    "bearing": "bearing bearings подшипник* 轴承",
    "air": "air воздух* 空气 气",
    "point": "point pt точк* режим* 点 测点 工况 工况点",
    "test": "test operating duty испытан* опыт* рабоч* 试验 测试 实验",
    "number": "no nr num number index № # номер пп число количество 序号 编号 号 次数 数",
    "count": "count",
    "stroke": "stroke ход хода 行程 冲程",
    "strokes": "strokes ходов 往复",
    "length": "length setting relative длина относительн* 长度 相对",
    "series": "series серия серии 系列 组别",
    "sound": "sound noise звук* шум* 声 噪声",
    "level": "level уровень 级",
    "background": "background фон фона фонов* помех* 背景 本底",
    "source": "source источник 源",
    "position": "position location положение позиция 位置",
    "remark": "remark remarks note notes comment comments примечан* комментар* замечан* 备注",
    "efficiency": "efficiency кпд 效率",
    "viscosity": "viscosity kinematic вязкост* кинематическ* 黏度 粘度",
    "leakage": "leakage leak утечк* 泄漏 泄漏量",
    "cavitation": "cavitation кавитац* 汽蚀 气蚀",
}

# A column's name, and the sets of ideas that mean it. A set with ? is a convention, and needs a unit that fits.
_COLUMNS = {
    "point": "point; test point; point number; test point number; ?number; ?test number",
    "flow": "flow; volume flow; outlet flow; ?outlet",
    "air_flow": "air flow; air volume flow",
    "volume": "volume; tank volume",
    "mass": "mass; tank mass",
    "time": "time; filling time; filling; filling time tank",
    "strokes": "strokes; strokes number; stroke count; stroke number",
    "stroke": "stroke; stroke length",
    "speed": "speed; speed frequency; speed number; shaft speed; shaft speed frequency; strokes frequency; "
    "stroke frequency; ?shaft; ?frequency; ?strokes number; ?",
    "motor_speed": "motor speed; motor speed frequency; motor speed number; motor shaft speed; "
    "motor shaft speed frequency; ?motor",
    "inlet_pressure": "inlet pressure; ?inlet",
    "outlet_pressure": "outlet pressure; ?outlet",
    "differential_pressure": "difference pressure; difference pressure inlet outlet; ?difference",
    "input_power": "input power; inlet power; shaft power; shaft input power; motor shaft power; motor output power; "
    "?absorbed power; ?power",
    "driver_power": "motor power; motor input power; motor inlet power; motor absorbed power; electric power; "
    "electric input power; motor electric power; electric absorbed power; ?motor",
    "torque": "torque; motor torque; shaft torque; motor shaft torque",
    "force": "force; lever force; ?lever",
    "temperature": "temperature; inlet temperature; ?",
    "oil_temperature": "oil temperature",
    "bearing_temperature": "bearing temperature",
    "series": "series; series number",
    "level": "level sound; level sound pressure; sound",
    "background": "background; background sound; background level; background sound level",
    "source": "source; sound source",
    "position": "position; position point",
    "remark": "remark",
    "motor_efficiency": "motor efficiency",
    "viscosity": "viscosity",
    "leakage": "leakage; leakage flow",
    "cavitation_noise": "cavitation sound",
}

# Symbols, in small letters with Cyrillic look-alikes as Latin ones. A symbol's unit says which column is meant.
_SYMBOLS = {
    "flow": "q qv",
    "volume": "v",
    "mass": "m",
    "time": "t τ",
    "speed": "n",
    "motor_speed": "nдв nm",
    "inlet_pressure": "p1 pin ps pвх pвс pвак",
    "outlet_pressure": "p2 pout pd pвых pн pнаг pнагн",
    "differential_pressure": "dp δp",
    "input_power": "n p p2 psh",
    "driver_power": "p1 pel pgr nдв nэл nэ pэл pдв",
    "torque": "m t mкр",
    "force": "f",
    "temperature": "t θ tw",
    "level": "lp la lpa",
}
_PLAIN_WITHOUT_UNIT = ("q", "n", "p1", "p2", "pin", "pout", "pвх", "pвых", "dp", "δp")
_OTHER_SYMBOLS = ("vin", "vout", "qm", "tж", "tв")

_DERIVED = re.compile(
    r"rated|nominal|corrected|converted|calculated|computed|specified|guarantee|привед|номинал|расч[её]т|"
    r"额定|换算|计算|规定",
    re.IGNORECASE,
)
_LOOK_ALIKES = str.maketrans("рмт", "pmt")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_TOKEN = re.compile(r"[\u4e00-\u9fff]+|[^\W\d_\u4e00-\u9fff]+\d?(?!\d)|\d+|[#№%×*^∆]")
_LONGEST_CHINESE_WORD = 3

_QUALIFIERS = frozenset({"gauge", "absolute", "vacuum", "dial", "liquid"})
"""Ideas that say how a quantity was read, and not which it is."""


class Meaning(NamedTuple):
    column: str
    conventional: bool


def tokens(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKC", text).replace("п/п", " пп ").replace("П/П", " пп ")
    plain = _CAMEL.sub(" ", plain).casefold().replace("ё", "е").replace("∆", "δ")
    return _TOKEN.findall(plain.replace("(a)", " abs ").replace("(а)", " abs "))


def symbol_key(text: str) -> str:
    return text[:1].translate(_LOOK_ALIKES) + text[1:]


def is_symbol(token: str) -> bool:
    """`Q`, `p2` or `Pвх`, which a header adds to its words; or the digit of `Flow 2`."""
    if _is_chinese(token) or token in "%×*^" or token in _words():
        return False
    key = symbol_key(token)
    return key in _symbols() or key in _OTHER_SYMBOLS or re.fullmatch(r"[^\W\d]\d?|\d", token) is not None


def ideas(words: list[str], *, strict: bool = True) -> frozenset[str] | None:
    """What the words say, their symbols left out. If `strict`, `None` when one of them is unknown."""
    if strict and sum(is_symbol(word) and not word.isdigit() for word in words) > 1:
        return None  # Several loose letters are a unit that was not understood.
    found: set[str] = set()
    for token in words:
        for word in _segments(token) if _is_chinese(token) else [token]:
            meaning = _look_up(word)
            if strict and meaning is None and not is_symbol(word):
                return None
            found.update(meaning or ())
    return frozenset(found)


def meanings(words: list[str], has_unit: bool) -> list[Meaning]:
    """The columns that a header's words and symbol may mean. Its unit will tell which."""
    found = ideas(words)
    if found is None:
        return []
    core, symbol = found - _QUALIFIERS, symbol_key("".join(filter(is_symbol, words)))
    if symbol == "p" and core in ({"inlet"}, {"outlet"}, {"difference"}):
        core |= {"pressure"}
    if core == {"pressure"} and "vacuum" in found and symbol not in _SYMBOLS["outlet_pressure"].split():
        return [Meaning("inlet_pressure", False)]
    if symbol and core <= {"pressure"}:
        columns = _symbols().get(symbol, ()) if has_unit or symbol in _PLAIN_WITHOUT_UNIT else ()
        if core or (symbol.startswith("p") and not has_unit):
            columns = tuple(column for column in columns if column.endswith("pressure"))
        return [Meaning(column, True) for column in columns]
    if core == {"pressure"} and "dial" in found:
        return [Meaning("outlet_pressure", True)]
    plain = has_unit or core == {"power"}
    return [one for one in _meanings().get(core, ()) if plain or not one.conventional or one.column == "point"]


def names_results(text: str) -> bool:
    """Whether a heading over several columns says that they were worked out or specified, and not measured."""
    return _DERIVED.search(text) is not None


def _is_chinese(token: str) -> bool:
    return "\u4e00" <= token[0] <= "\u9fff"


def _segments(text: str) -> Iterator[str]:
    while text:
        size = next((size for size in range(_LONGEST_CHINESE_WORD, 1, -1) if text[:size] in _words()), 1)
        yield text[:size]
        text = text[size:]


def _look_up(word: str) -> tuple[str, ...] | None:
    words = _words()
    spellings = (word, *(f"{word[:end]}*" for end in range(len(word), max(len(word) - 9, 2), -1)))
    return next((words[spelling] for spelling in spellings if spelling in words), None)


@cache
def _words() -> Mapping[str, tuple[str, ...]]:
    return {word: tuple(meaning.split()) for meaning, words in _WORDS.items() for word in words.split()}


@cache
def _meanings() -> Mapping[frozenset[str], tuple[Meaning, ...]]:
    meanings: dict[frozenset[str], tuple[Meaning, ...]] = {}
    for column, sets in _COLUMNS.items():
        for entry in sets.split(";"):
            key = frozenset(entry.replace("?", "").split())
            meanings[key] = (*meanings.get(key, ()), Meaning(column, "?" in entry))
    return meanings


@cache
def _symbols() -> Mapping[str, tuple[str, ...]]:
    symbols = {symbol for listed in _SYMBOLS.values() for symbol in listed.split()}
    return {symbol: tuple(name for name in _SYMBOLS if symbol in _SYMBOLS[name].split()) for symbol in symbols}
