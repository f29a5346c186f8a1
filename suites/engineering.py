"""Seven classic problems of engineering design, written as you would write your own.

Each has an objective, limits that are 0 or less for a feasible design, and a `Function`. The
formulas are the published ones, in the published order; docs/suites.md tells their forms apart.

`scale` is the power of ten at or below the best known value, so that errors are about relative.
Where the designs are so far apart that a coarser last target, 1e-8·scale, still admits only the
best of them, it is the largest power of ten that does.
"""

from dataclasses import replace
from math import inf, pi, sqrt

from .objective import Array
from .own.function import Function
from .own.suite import from_objects


def ratio(load: float, section: float) -> float:
    """A stress. Where nothing bears the load, it is beyond any limit."""
    return load / section if section else inf


# Sandgren (1990), in the form of Yang et al. (2013), who prove its optimum. Lengths are in inches.

PLATE = 0.0625  # the shell and the heads are a whole number of these thick


def vessel_cost(x: Array) -> float:
    shell, head, radius, length = (x * [PLATE, PLATE, 1, 1]).tolist()
    return (
        0.6224 * shell * radius * length
        + 1.7781 * head * radius**2
        + 3.1661 * shell**2 * length
        + 19.84 * shell**2 * radius
    )


def vessel_limits(x: Array) -> list[float]:
    shell, head, radius, length = (x * [PLATE, PLATE, 1, 1]).tolist()
    volume = pi * radius**2 * length + 4 / 3 * pi * radius**3
    return [0.0193 * radius - shell, 0.00954 * radius - head, 1_296_000 - volume, length - 240]


pressure_vessel = Function(
    vessel_cost,
    bounds=[(1, 99), (1, 99), (10, 200), (10, 200)],
    integrality=[True, True, False, False],
    constraints=vessel_limits,
    joint=True,
    optimum=6059.714335048436,
    scale=1e3,
    name="Pressure vessel",
    variables=["shell (1/16 in)", "head (1/16 in)", "radius (in)", "length (in)"],
    unit="$",
)


# Belegundu (1982), in the form of Coello Coello (2000). `wire` and `coil` are diameters.


def spring_weight(x: Array) -> float:
    wire, coil, turns = x.tolist()
    return (turns + 2) * coil * wire**2


def spring_limits(x: Array) -> list[float]:
    wire, coil, turns = x.tolist()
    shear = ratio(4 * coil**2 - wire * coil, 12566 * wire**3 * (coil - wire)) + 1 / (5108 * wire**2)
    return [
        1 - coil**3 * turns / (71785 * wire**4),  # deflection
        shear - 1,
        1 - 140.45 * wire / (coil**2 * turns),  # surge frequency
        (wire + coil) / 1.5 - 1,  # outer diameter
    ]


spring = Function(
    spring_weight,
    bounds=[(0.05, 2), (0.25, 1.3), (2, 15)],
    constraints=spring_limits,
    joint=True,
    optimum=0.012665232788319417,
    scale=1e-2,
    name="Spring",
    variables=["wire diameter (in)", "coil diameter (in)", "active coils"],
    unit="in³",
)


# Ragsdell and Phillips (1976), in the form of Coello Coello (2000). In pounds and inches.

LOAD, OVERHANG = 6000, 14
YOUNG, RIGIDITY = 30e6, 12e6  # the moduli E and G


def beam_cost(x: Array) -> float:
    weld, seam, height, width = x.tolist()  # the weld's thickness and length, and the bar's section
    return 1.10471 * weld**2 * seam + 0.04811 * height * width * (OVERHANG + seam)


def beam_limits(x: Array) -> list[float]:
    weld, seam, height, width = x.tolist()
    throat = sqrt(2) * weld * seam
    arm = sqrt(seam**2 / 4 + (weld + height) ** 2 / 4)
    polar_moment = 2 * throat * (seam**2 / 12 + (weld + height) ** 2 / 4)
    direct, torsion = LOAD / throat, LOAD * (OVERHANG + seam / 2) * arm / polar_moment
    shear = sqrt(direct**2 + direct * torsion * seam / arm + torsion**2)
    bending = 6 * LOAD * OVERHANG / (width * height**2)
    deflection = 4 * LOAD * OVERHANG**3 / (YOUNG * height**3 * width)
    buckling = 4.013 * YOUNG * height * width**3 / (6 * OVERHANG**2)
    buckling *= 1 - height / (2 * OVERHANG) * sqrt(YOUNG / (4 * RIGIDITY))
    return [
        shear - 13_600,
        bending - 30_000,
        weld - width,
        0.10471 * weld**2 + 0.04811 * height * width * (OVERHANG + seam) - 5,
        0.125 - weld,
        deflection - 0.25,
        LOAD - buckling,
    ]


welded_beam = Function(
    beam_cost,
    bounds=[(0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)],
    constraints=beam_limits,
    joint=True,
    optimum=1.724852308597365,
    scale=1,
    name="Welded beam",
    variables=["weld size (in)", "weld length (in)", "bar height (in)", "bar width (in)"],
    unit="$",
)


# Golinski (1973), in the form in which both shafts may be as short as 7.3.


def reducer_weight(x: Array) -> float:
    face, module, teeth, length1, length2, shaft1, shaft2 = x.tolist()
    return (
        0.7854 * face * module**2 * (3.3333 * teeth**2 + 14.9334 * teeth - 43.0934)
        - 1.508 * face * (shaft1**2 + shaft2**2)
        + 7.4777 * (shaft1**3 + shaft2**3)
        + 0.7854 * (length1 * shaft1**2 + length2 * shaft2**2)
    )


def reducer_limits(x: Array) -> list[float]:
    face, module, teeth, length1, length2, shaft1, shaft2 = x.tolist()
    pinion = module * teeth  # its diameter
    return [
        27 / (face * module * pinion) - 1,  # the teeth's bending stress
        397.5 / (face * pinion**2) - 1,  # and their surface stress
        1.93 * length1**3 / (pinion * shaft1**4) - 1,  # the shafts' deflections
        1.93 * length2**3 / (pinion * shaft2**4) - 1,
        sqrt((745 * length1 / pinion) ** 2 + 16.9e6) / (110 * shaft1**3) - 1,  # and their stresses
        sqrt((745 * length2 / pinion) ** 2 + 157.5e6) / (85 * shaft2**3) - 1,
        pinion / 40 - 1,
        5 * module / face - 1,
        face / (12 * module) - 1,
        (1.5 * shaft1 + 1.9) / length1 - 1,
        (1.1 * shaft2 + 1.9) / length2 - 1,
    ]


speed_reducer = Function(
    reducer_weight,
    bounds=[(2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5)],
    integrality=[False, False, True, False, False, False, False],
    constraints=reducer_limits,
    joint=True,
    optimum=2994.47106614682,
    scale=1e3,
    name="Speed reducer",
    variables=[
        "face width (cm)",
        "module (cm)",
        "pinion teeth",
        "length 1 (cm)",
        "length 2 (cm)",
        "diameter 1 (cm)",
        "diameter 2 (cm)",
    ],
    unit="cm³",
)


# Ray and Saini (2001). The variables are the sections of the two outer bars and of the middle one.


def truss_volume(x: Array) -> float:
    outer, middle = x.tolist()
    return 100 * (2 * sqrt(2) * outer + middle)


def truss_limits(x: Array) -> list[float]:
    outer, middle = x.tolist()
    load, allowed = 2, 2
    section = sqrt(2) * outer**2 + 2 * outer * middle
    return [
        ratio(load * (sqrt(2) * outer + middle), section) - allowed,
        ratio(load * middle, section) - allowed,
        ratio(load, outer + sqrt(2) * middle) - allowed,
    ]


three_bar_truss = Function(
    truss_volume,
    bounds=[(0, 1), (0, 1)],
    constraints=truss_limits,
    joint=True,
    optimum=100 * (sqrt(2) + sqrt(6) / 2),
    scale=1e2,
    name="Three-bar truss",
    variables=["outer bars (cm²)", "middle bar (cm²)"],
    unit="cm³",
)


# Sandgren (1990). The variables are the numbers of teeth of four gears.


def gear_error(x: Array) -> float:
    driver1, driver2, driven1, driven2 = x.tolist()
    return (1 / 6.931 - driver1 * driver2 / (driven1 * driven2)) ** 2


gear_train = Function(
    gear_error,
    bounds=[(12, 60)] * 4,
    integrality=[True] * 4,
    joint=True,
    optimum=2.7008571488865134e-12,
    scale=1e-3,  # the next best value is 2.3e-11
    name="Gear train",
    variables=["driver 1 (teeth)", "driver 2 (teeth)", "driven 1 (teeth)", "driven 2 (teeth)"],
)


# Svanberg (1987), in the wider bounds of Yang et al. (2013). The variables are the sides of five
# hollow square blocks, from the fixed end.


def cantilever_weight(x: Array) -> float:
    return 0.0624 * float(x.sum())


def cantilever_limits(x: Array) -> list[float]:
    deflection = ([61, 37, 19, 7, 1] / x**3).sum()
    return [deflection - 1]


cantilever = Function(
    cantilever_weight,
    bounds=[(0.01, 100)] * 5,
    constraints=cantilever_limits,
    joint=True,
    optimum=1.3399563605990747,
    scale=1,
    name="Cantilever",
    variables=["side 1", "side 2", "side 3", "side 4", "side 5"],
)


_own = from_objects(
    [pressure_vessel, spring, welded_beam, speed_reducer, three_bar_truss, gear_train, cantilever],
    "engineering",
    references=(
        *("yang2013vessel", "coello2000penalty", "golinski1973synthesis", "ray2001swarm"),
        *("sandgren1990discrete", "svanberg1987mma"),
    ),
)
SUITE = replace(_own, info=replace(_own.info, optimum_term="best known value", by_finals=True))
