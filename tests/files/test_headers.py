import pytest

from pumplab.files.headers import Heading, Recogniser
from pumplab.files.tables import read_table
from pumplab.files.targets import Target, targets_of
from pumplab.files.views import ImportChoices
from tests.files.making import BENCH, clean_read, notes, problems, questions, read

RECOGNISED = """
Inlet Pressure Pin [kPa] = inlet_pressure kPa
INLET PRESSURE PIN [KPA] = inlet_pressure kPa
Suction pressure (psia) = inlet_pressure psi absolute
Inlet pressure (abs) [kPa] = inlet_pressure kPa absolute
Inlet pressure [kPa(a)] = inlet_pressure kPa absolute
Inlet pressure, kPa (abs) = inlet_pressure kPa absolute
Inlet pressure (kPa, abs) = inlet_pressure kPa absolute
Inlet pressure [kPa] abs = inlet_pressure kPa absolute
Inlet pressure bara = inlet_pressure bar absolute
p1 abs [bar] = inlet_pressure bar absolute
p_in [mbar] = inlet_pressure mbar
P out, bar = outlet_pressure bar
p2 [barg] = outlet_pressure bar gauge
p₂ / MPa = outlet_pressure MPa
Pressure p2 [bar] = outlet_pressure bar
P2 [kW] = input_power kW
P1 [kW] = driver_power kW
Discharge [psig] = outlet_pressure psi gauge
Discharge pressure in bar = outlet_pressure bar
outlet_pressure_kPa = outlet_pressure kPa
OutletPressure(MPa) = outlet_pressure MPa
Suction vacuum [inHg] = inlet_pressure inHg vacuum
Δp [kPa] = differential_pressure kPa
Flow Rate Q [l/s] = flow L/s
Flow (Q) [m³/h] = flow m3/h
Flow (Q) = flow None
Capacity, US gpm = flow gpm
Flow US gpm = flow gpm
flow_m3_h = flow m3/h
Q/(m³·h⁻¹) = flow m3/h
Q, м³/ч = flow m3/h
Motor Torque t [Nm] = torque N*m
Torque N·m = torque N*m
T [Nm] = torque N*m
T [°C] = temperature degC
Water Temperature T [°C] = temperature degC
Temp °F = temperature degF
Oil temp. (℃) = oil_temperature degC
RPM = speed rpm
Motor RPM = motor_speed rpm
n [1/min] = speed rpm
Speed, min⁻¹ = speed rpm
Mass G = mass None
Stroke % = stroke %
Test point = point None
出口表压 = outlet_pressure None gauge
水流量 = flow None
流量(L/h) = flow L/h
流量Q/(m3/h) = flow m3/h
流量m³/h = flow m3/h
进口压力（MPa） = inlet_pressure MPa
入口绝对压力/kPa = inlet_pressure kPa absolute
真空表读数/MPa = inlet_pressure MPa vacuum
压力表读数/MPa = outlet_pressure MPa
电机功率 = driver_power None
轴功率 kW = input_power kW
转速 n（r/min） = speed rpm
水温℃ = temperature degC
压差/kPa = differential_pressure kPa
Подача, л/с = flow L/s
ПОДАЧА Q, Л/С = flow L/s
Давление на выходе из насоса, кгс/см² = outlet_pressure kgf/cm2
Давление всасывания, ата = inlet_pressure kgf/cm2 absolute
Рвх, МПа = inlet_pressure MPa
Р2, МПа = outlet_pressure MPa
Разрежение, мм рт. ст. = inlet_pressure mmHg vacuum
Частота вращения n, об/мин = speed rpm
Крутящий момент Мкр, Н·м = torque N*m
Мощность электродвигателя, кВт = driver_power kW
N, кВт = input_power kW
t, °С = temperature degC
№ п/п = point None
"""
NOT_READINGS = (
    *(
        "H / m",
        "η / %",
        "Inlet Velocity Vin [m/s]",
        "Elevation Head He [m]",
        "Rated flow [m3/h]",
        "Air temperature [°C]",
    ),
    *("Flow at rated speed [m3/h]", "Output power [kW]", "Hydraulic power [kW]", "Q×10³, м³/с"),
    *("Pressure [bar]", "Pressure in bar", "Barometric pressure [kPa]", "Напор, м", "扬程/m", "有效功率/kW", "V [V]"),
    *(
        "Frequency [Hz]",
        "Frequency",
        "Motor current [A]",
        "Motor temperature [°C]",
        "Efficiency [%]",
        "N",
        "Pump",
        "Qn",
    ),
)


@pytest.fixture(scope="module")
def recogniser():
    return Recogniser(targets_of(BENCH))


@pytest.mark.parametrize("line", RECOGNISED.strip().splitlines())
def test_a_header_gives_its_column_unit_and_kind_of_pressure(recogniser, line):
    header, expected = line.split(" = ")
    found = recogniser.match(Heading(header))
    assert f"{found.target.name} {found.unit} {found.pressure_kind or ''}".strip() == expected
    assert not found.bad_unit


@pytest.mark.parametrize("header", NOT_READINGS)
def test_results_and_other_quantities_are_not_taken_for_readings(recogniser, header):
    assert recogniser.match(Heading(header)) is None


@pytest.mark.parametrize("header", ["Outlet pressure [mPa]", "Flow [kW]", "Flow [buckets]", "Flow [1000 m3/h]", "Flow"])
def test_a_missing_or_unfit_unit_is_a_question(header):
    result = read(f"{header};Speed [rpm]\n1;1450\n")
    assert questions(result) == ["columns"]
    assert result.rows == [{"speed": 1450}]


def test_given_units_serve_only_where_the_header_has_none():
    result = clean_read("Flow,Speed [rpm]\n1,1450\n", units={"flow": "л/с", "speed": "1/s"})
    assert result.units == {"flow": "L/s", "speed": "rpm"}
    assert questions(read("Flow [buckets],Speed [rpm]\n1,1450\n", units={"flow": "L/s"})) == ["columns"]


def test_a_header_and_a_row_of_units_must_agree():
    assert questions(read("Flow [L/s],Speed\nm3/h,rpm\n1,1450\n")) == ["columns"]


def test_two_headers_for_one_column_are_a_question_that_a_choice_settles():
    content = "Q [L/s],Flow [m3/h],Speed [rpm]\n1,3.6,1450\n"
    assert "Column A “Q [L/s]”, Column B “Flow [m3/h]”" in problems(read(content))[0]
    assert clean_read(content, columns=[{"index": 1, "name": None}]).units["flow"] == "L/s"
    assert clean_read(content, columns=[{"index": 1, "name": "flow"}]).units["flow"] == "m3/h"
    assert clean_read(content, mapped={"Q": "flow"}).units["flow"] == "L/s"
    assert clean_read(content, mapped={"#1": None}).units["flow"] == "m3/h"


def test_a_symbol_beside_a_named_measurement_is_a_result():
    result = clean_read("流量/(m3/h),电机功率/kW,H / m,N / kW,η / %\n2.5,0.6,14,0.36,31\n")
    assert result.rows == [{"flow": 2.5, "driver_power": 0.6}]
    assert "Not used: Column C “H / m”, Column D “N / kW”, Column E “η / %”." in notes(result)


def test_a_mapping_wins_and_keeps_the_unit_of_the_header():
    mapped = {"FT-101": "flow", "Thermocouple": "temperature", "PT (east)": "outlet_pressure", "Gone": "torque"}
    units = {"temperature": "degC", "outlet_pressure": "bar"}
    result = clean_read("FT-101 [L/min],Temperature,Thermocouple,PT (east)\n30,80,26,2\n", mapped=mapped, units=units)
    assert result.rows == [{"flow": 30, "temperature": 26, "outlet_pressure": 2}]
    assert result.units == {"flow": "L/min", **units}
    assert "does not have: Gone" in notes(result)


def test_a_serial_number_that_starts_again_does_not_merge_points():
    assert questions(read("No.,Flow [L/s]\n1,5\n2,6\n1,7\n2,8\n")) == ["columns"]
    assert clean_read("No.,Point,Flow [L/s]\n1,1,5\n2,1,6\n").rows == [{"point": 1, "flow": 5}, {"point": 1, "flow": 6}]


def test_a_block_without_a_header_is_read_once_its_columns_are_chosen():
    result = read("1.5\t1450\n2.5\t1448\n")
    assert (questions(result), len(result.table.headings)) == (["columns"], 2)
    choices = [{"index": 0, "name": "flow", "unit": "L/s"}]
    assert clean_read("1.5\t1450\n2.5\t1448\n", columns=choices).rows == [{"flow": 1.5}, {"flow": 2.5}]


def test_labels_may_start_with_a_number():
    bands = [Target(f"band_{hertz}", "quantity", "", (f"{hertz} Hz",), "sound_level") for hertz in (63, 125)]
    result = read_table(b"63 Hz [dB],125 Hz [dB]\n63,71\n", Recogniser(bands), ImportChoices(), {})
    assert (result.rows, result.findings.problems) == ([{"band_63": 63, "band_125": 71}], [])


def test_choices_that_name_nothing_are_problems():
    choices = [{"index": 9, "name": "flow"}, {"index": 0, "name": "flw"}]
    assert questions(read("Flow [L/s],Speed [rpm]\n1,1450\n", columns=choices)) == ["columns", "columns"]
