import pint
import pytest

from pumplab.calc.messages import InputError
from pumplab.calc.unit_table import SPELLINGS
from pumplab.calc.units import DIMENSIONS, convert, parse_quantity, parse_uncertainty, parse_unit
from pumplab.platform.languages import LANGUAGES, has_words, unit_label

IN_PINT = {"gpm": "gallon/min", "gph": "gallon/h", "PS": "metric_horsepower", "tf": "force_metric_ton", "%": "percent"}
IN_PINT |= {"rpm": "turn/min", "1/s": "turn/s", "mH2O": "m_H2O", "mmH2O": "mm_H2O", "ftH2O": "foot_H2O", "in": "inch"}


def test_every_size_agrees_with_pint():
    registry = pint.UnitRegistry()

    def in_pint(symbol, dimension):
        name = IN_PINT.get(symbol) or symbol.replace("2", "**2").replace("3", "**3")
        return name.replace("deg", "delta_deg") if dimension == "temperature_difference" else name

    for name, dimension in DIMENSIONS.items():
        for symbol, unit in dimension.units.items() if name != "sound_level" else ():
            expected = registry.Quantity(7.0, in_pint(symbol, name)).to(in_pint(dimension.fixed, name)).magnitude
            assert unit.to_fixed(7.0) == pytest.approx(expected, rel=1e-9), symbol


def test_every_label_and_spelling_reads_back():
    for name, dimension in DIMENSIONS.items():
        for symbol in dimension.units:
            assert has_words(f"unit.{symbol}")
            for text in [*(unit_label(symbol, each) for each in LANGUAGES), *SPELLINGS.get(symbol, symbol).split(";")]:
                assert parse_unit(text, name).symbol == symbol


@pytest.mark.parametrize(
    ("text", "dimension", "symbol"),
    [
        ("м³/ч", "flow", "m3/h"),
        ("M^3/H", "flow", "m3/h"),
        ("US gpm", "flow", "gpm"),
        ("кгс/см2", "pressure", "kgf/cm2"),
        ("Mpa", "pressure", "MPa"),
        ("мм рт.ст.", "pressure", "mmHg"),
        ("Nm", "torque", "N*m"),
        ("N-m", "torque", "N*m"),
        ("℃", "temperature", "degC"),
        ("min^-1", "speed", "rpm"),
        ("ｋＷ", "power", "kW"),
    ],
)
def test_spellings(text, dimension, symbol):
    assert parse_unit(text, dimension).symbol == symbol


@pytest.mark.parametrize(
    ("text", "dimension"), [("mPa", "pressure"), ("mW", "power"), ("mw", "power"), ("ML", "volume"), ("", "flow")]
)
def test_case_is_not_forgiven_where_it_means_another_unit(text, dimension):
    with pytest.raises(InputError):
        parse_unit(text, dimension)


@pytest.mark.parametrize(
    ("text", "value"), [("1 450 об/мин", 1450), ("1450 1/min", 1450), ("0,125 1/s", 7.5), ("1e3rpm", 1000)]
)
def test_quantities(text, value):
    assert parse_quantity(text, "speed") == value


@pytest.mark.parametrize("text", ["1,450 rpm", "1450", "nan rpm", "1e999 rpm", "rpm", "1.2.3 rpm", "1" * 500 + " rpm"])
def test_doubtful_quantities_are_refused(text):
    with pytest.raises(InputError):
        parse_quantity(text, "speed")


def test_temperatures_have_an_offset_and_their_uncertainties_none():
    assert convert(212.0, "degF", "K", "temperature") == pytest.approx(373.15)
    assert parse_quantity("32 °F", "temperature") == pytest.approx(0, abs=1e-13)
    assert parse_uncertainty("±0.3 K", "temperature").at(80.0) == 0.3
    assert parse_uncertainty("1.5 %", "pressure").at(-0.02) == pytest.approx(3e-4)
