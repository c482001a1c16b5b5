"""Water's properties against the published table A.1 of JB/T 8126.2, five of whose cells are misprinted."""

import pytest

from pumplab.calc.liquids import water_density, water_vapour_pressure

TEMPERATURES = [*range(101), 110, 120, 130]
DENSITIES = """
999.8 999.9 999.9 1000.0 1000.0 1000.0 999.9 999.9 999.8 999.8 999.7 999.6 999.5 999.4 999.3 999.1 998.9 998.8 998.6
998.4 998.2 998.0 997.8 997.5 997.3 997.0 996.8 996.5 996.2 995.9 995.6 995.3 995.0 994.7 994.4 994.0 993.7 993.3
993.0 992.6 992.2 991.8 991.4 991.0 990.6 990.2 989.8 989.4 988.9 988.5 988.0 987.6 987.1 986.7 986.2 985.7 985.2
984.7 984.2 983.7 983.2 982.7 982.2 981.6 981.1 980.6 980.0 979.5 978.9 978.4 977.8 977.2 976.6 976.0 975.5 974.9
974.3 973.7 973.0 972.4 971.8 971.2 970.5 969.9 969.3 968.6 968.0 967.3 966.7 966.0 965.3 964.6 964.0 963.3 962.6
961.9 961.2 960.5 959.1 958.8 958.4 951.0 943.1 934.8
"""
VAPOUR_PRESSURES = """
0.611 0.656 0.705 0.757 0.812 0.817 0.934 0.999 1.070 1.145 1.229 1.313 1.403 1.498 1.599 1.706 1.820 1.935 2.068
2.202 2.335 2.482 2.642 2.815 2.989 3.175 3.362 3.563 3.775 4.003 4.242 4.496 4.763 5.030 5.323 5.630 5.951 6.284
6.631 7.005 7.379 7.791 8.250 8.646 9.112 9.593 10.10 10.62 11.17 11.74 12.34 12.94 13.61 14.29 14.99 15.74 16.50
17.31 18.14 19.02 19.92 20.86 21.84 22.85 24.40 25.01 26.14 27.33 28.56 29.83 31.16 32.53 33.96 35.43 36.96 38.55
40.19 41.89 43.65 45.47 47.36 49.31 51.33 53.42 55.57 57.80 60.10 62.49 64.95 67.49 70.11 72.81 75.61 78.49 81.46
84.52 87.69 90.95 94.30 97.76 101.3 143.3 198.5 270.1
"""


@pytest.mark.parametrize(
    ("printed", "corrections", "ours", "tolerance"),
    [
        (DENSITIES, {98: 959.8, 99: 959.1}, water_density, {"abs": 0.08}),
        (
            VAPOUR_PRESSURES,
            {5: 0.873, 42: 8.209, 64: 23.94},
            lambda t: 1000 * water_vapour_pressure(t),
            {"rel": 0.0032},
        ),
    ],
    ids=["kg/m3", "kPa"],
)
def test_only_the_misprinted_cells_disagree_and_their_corrections_agree(printed, corrections, ours, tolerance):
    table = dict(zip(TEMPERATURES, map(float, printed.split()), strict=True))

    def disagreeing(cells):
        return [t for t, value in cells.items() if ours(float(t)) != pytest.approx(value, **tolerance)]

    assert disagreeing(table) == list(corrections)
    assert disagreeing(table | corrections) == []
