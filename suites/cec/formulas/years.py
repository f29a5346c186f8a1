"""Each competition's functions, less their optimal values, by the numbers in its code."""

from functools import partial

from . import basic
from .forms import Basic, Composition, Form, Hybrid, Lunacek

# The code applies each rate wherever the function stands, also in hybrids and compositions.
ELLIPTIC = Basic(basic.elliptic)
BENT_CIGAR = Basic(basic.bent_cigar)
DISCUS = Basic(basic.discus)
ZAKHAROV = Basic(basic.zakharov, noise=2e-13)
ROSENBROCK = Basic(basic.rosenbrock, 2.048 / 100)
ACKLEY = Basic(basic.ackley)
WEIERSTRASS = Basic(basic.weierstrass, 0.5 / 100, noise=2e-11)
GRIEWANK = Basic(basic.griewank, 600 / 100)
RASTRIGIN = Basic(basic.rastrigin, 5.12 / 100, noise=5e-14)
SCHWEFEL = Basic(basic.schwefel, 1000 / 100, noise=2e-12)
KATSUURA = Basic(basic.katsuura, 5 / 100, noise=1e-12)
HAPPY_CAT = Basic(basic.happy_cat, 5 / 100, noise=5e-12, cusp=True)
HGBAT = Basic(basic.hgbat, 5 / 100, noise=5e-12, cusp=True)
GRIEWANK_ROSENBROCK = Basic(basic.griewank_rosenbrock, 5 / 100)
SCAFFER_F6 = Basic(basic.scaffer_f6)
LUNACEK = Lunacek(lambda z: basic.lunacek(z, z), 10 / 100, noise=5e-14)
# The code reads the point from before its last step: alone it is not rotated, and in a hybrid it
# is the start of the shuffled point, so that the function's own part counts for nothing.
SCHAFFER_F7_ALONE = Basic(basic.schaffer_f7, cusp=True, rotated=False)
SCHAFFER_F7 = Basic(basic.schaffer_f7, noise=5e-12, cusp=True, leading=True)
# The code rounds a copy of the point that it then overwrites, so there are no steps.
NON_CONTINUOUS_RASTRIGIN = RASTRIGIN


def _of_hybrids(table: dict[int, Hybrid], *numbers: int) -> Composition:
    rows = zip(numbers, (10, 30, 50), (0, 100, 200), strict=True)
    return Composition(*((table[number], sigma, 1, bias) for number, sigma, bias in rows))


# fmt: off
_HYBRIDS_2014 = {
    17: Hybrid((0.3, SCHWEFEL), (0.3, RASTRIGIN), (0.4, ELLIPTIC)),
    18: Hybrid((0.3, BENT_CIGAR), (0.3, HGBAT), (0.4, RASTRIGIN)),
    19: Hybrid((0.2, GRIEWANK), (0.2, WEIERSTRASS), (0.3, ROSENBROCK), (0.3, SCAFFER_F6)),
    20: Hybrid((0.2, HGBAT), (0.2, DISCUS), (0.3, GRIEWANK_ROSENBROCK), (0.3, RASTRIGIN)),
    21: Hybrid((0.1, SCAFFER_F6), (0.2, HGBAT), (0.2, ROSENBROCK), (0.2, SCHWEFEL),
               (0.3, ELLIPTIC)),
    22: Hybrid((0.1, KATSUURA), (0.2, HAPPY_CAT), (0.2, GRIEWANK_ROSENBROCK), (0.2, SCHWEFEL),
               (0.3, ACKLEY)),
}
CEC2014: dict[int, Form] = {
    1: ELLIPTIC,
    2: BENT_CIGAR,
    3: DISCUS,
    4: ROSENBROCK,
    5: ACKLEY,
    6: WEIERSTRASS,
    7: GRIEWANK,
    8: RASTRIGIN.unrotated(),
    9: RASTRIGIN,
    10: SCHWEFEL.unrotated(),
    11: SCHWEFEL,
    12: KATSUURA,
    13: HAPPY_CAT,
    14: HGBAT,
    15: GRIEWANK_ROSENBROCK,
    16: SCAFFER_F6,
    **_HYBRIDS_2014,
    # Each row is (g, σ, λ, bias).
    23: Composition((ROSENBROCK, 10, 1, 0), (ELLIPTIC, 20, 1e-6, 100), (BENT_CIGAR, 30, 1e-26, 200),
                    (DISCUS, 40, 1e-6, 300), (ELLIPTIC.unrotated(), 50, 1e-6, 400)),
    24: Composition((SCHWEFEL.unrotated(), 20, 1, 0), (RASTRIGIN, 20, 1, 100), (HGBAT, 20, 1, 200)),
    25: Composition((SCHWEFEL, 10, 0.25, 0), (RASTRIGIN, 30, 1, 100), (ELLIPTIC, 50, 1e-7, 200)),
    26: Composition((SCHWEFEL, 10, 0.25, 0), (HAPPY_CAT, 10, 1, 100), (ELLIPTIC, 10, 1e-7, 200),
                    (WEIERSTRASS, 10, 2.5, 300), (GRIEWANK, 10, 10, 400)),
    27: Composition((HGBAT, 10, 10, 0), (RASTRIGIN, 10, 10, 100), (SCHWEFEL, 10, 2.5, 200),
                    (WEIERSTRASS, 20, 25, 300), (ELLIPTIC, 20, 1e-6, 400)),
    28: Composition((GRIEWANK_ROSENBROCK, 10, 2.5, 0), (HAPPY_CAT, 20, 10, 100),
                    (SCHWEFEL, 30, 2.5, 200), (SCAFFER_F6, 40, 5e-4, 300),
                    (ELLIPTIC, 50, 1e-6, 400)),
    29: _of_hybrids(_HYBRIDS_2014, 17, 18, 19),
    30: _of_hybrids(_HYBRIDS_2014, 20, 21, 22),
}

_HYBRIDS_2017 = {
    11: Hybrid((0.2, ZAKHAROV), (0.4, ROSENBROCK), (0.4, RASTRIGIN)),
    12: Hybrid((0.3, ELLIPTIC), (0.3, SCHWEFEL), (0.4, BENT_CIGAR)),
    13: Hybrid((0.3, BENT_CIGAR), (0.3, ROSENBROCK), (0.4, LUNACEK)),
    14: Hybrid((0.2, ELLIPTIC), (0.2, ACKLEY), (0.2, SCHAFFER_F7), (0.4, RASTRIGIN)),
    15: Hybrid((0.2, BENT_CIGAR), (0.2, HGBAT), (0.3, RASTRIGIN), (0.3, ROSENBROCK)),
    16: Hybrid((0.2, SCAFFER_F6), (0.2, HGBAT), (0.3, ROSENBROCK), (0.3, SCHWEFEL)),
    17: Hybrid((0.1, KATSUURA), (0.2, ACKLEY), (0.2, GRIEWANK_ROSENBROCK), (0.2, SCHWEFEL),
               (0.3, RASTRIGIN)),
    18: Hybrid((0.2, ELLIPTIC), (0.2, ACKLEY), (0.2, RASTRIGIN), (0.2, HGBAT), (0.2, DISCUS)),
    19: Hybrid((0.2, BENT_CIGAR), (0.2, RASTRIGIN), (0.2, GRIEWANK_ROSENBROCK), (0.2, WEIERSTRASS),
               (0.2, SCAFFER_F6)),
    # The report has HappyCat in place of HGBat.
    20: Hybrid((0.1, HGBAT), (0.1, KATSUURA), (0.2, ACKLEY), (0.2, RASTRIGIN), (0.2, SCHWEFEL),
               (0.2, SCHAFFER_F7)),
}
CEC2017: dict[int, Form] = {
    1: BENT_CIGAR,
    3: ZAKHAROV,
    4: ROSENBROCK,
    5: RASTRIGIN,
    6: SCHAFFER_F7_ALONE,  # the report names the expanded Scaffer F6
    7: LUNACEK,
    8: NON_CONTINUOUS_RASTRIGIN,
    9: Basic(partial(basic.levy, centre=1)),  # not scaled, and its optimum is not at o
    10: SCHWEFEL,
    **_HYBRIDS_2017,
    21: Composition((ROSENBROCK, 10, 1, 0), (ELLIPTIC, 20, 1e-6, 100), (RASTRIGIN, 30, 1, 200)),
    22: Composition((RASTRIGIN, 10, 1, 0), (GRIEWANK, 20, 10, 100), (SCHWEFEL, 30, 1, 200)),
    23: Composition((ROSENBROCK, 10, 1, 0), (ACKLEY, 20, 10, 100), (SCHWEFEL, 30, 1, 200),
                    (RASTRIGIN, 40, 1, 300)),
    24: Composition((ACKLEY, 10, 10, 0), (ELLIPTIC, 20, 1e-6, 100), (GRIEWANK, 30, 10, 200),
                    (RASTRIGIN, 40, 1, 300)),
    25: Composition((RASTRIGIN, 10, 10, 0), (HAPPY_CAT, 20, 1, 100), (ACKLEY, 30, 10, 200),
                    (DISCUS, 40, 1e-6, 300), (ROSENBROCK, 50, 1, 400)),
    26: Composition((SCAFFER_F6, 10, 5e-4, 0), (SCHWEFEL, 20, 1, 100), (GRIEWANK, 20, 10, 200),
                    (ROSENBROCK, 30, 1, 300), (RASTRIGIN, 40, 10, 400)),
    27: Composition((HGBAT, 10, 10, 0), (RASTRIGIN, 20, 10, 100), (SCHWEFEL, 30, 2.5, 200),
                    (BENT_CIGAR, 40, 1e-26, 300), (ELLIPTIC, 50, 1e-6, 400),
                    (SCAFFER_F6, 60, 5e-4, 500)),
    28: Composition((ACKLEY, 10, 10, 0), (GRIEWANK, 20, 10, 100), (DISCUS, 30, 1e-6, 200),
                    (ROSENBROCK, 40, 1, 300), (HAPPY_CAT, 50, 1, 400), (SCAFFER_F6, 60, 5e-4, 500)),
    29: _of_hybrids(_HYBRIDS_2017, 15, 16, 17),
    30: _of_hybrids(_HYBRIDS_2017, 15, 18, 19),
}

CEC2022: dict[int, Form] = {
    1: ZAKHAROV,
    2: ROSENBROCK,
    3: SCHAFFER_F7_ALONE,  # the report names the expanded Schaffer F6
    4: NON_CONTINUOUS_RASTRIGIN,
    5: Basic(basic.levy),  # not scaled
    6: Hybrid((0.4, BENT_CIGAR), (0.4, HGBAT), (0.2, RASTRIGIN)),
    7: Hybrid((0.1, HGBAT), (0.2, KATSUURA), (0.2, ACKLEY), (0.2, RASTRIGIN), (0.1, SCHWEFEL),
              (0.2, SCHAFFER_F7)),
    8: Hybrid((0.3, KATSUURA), (0.2, HAPPY_CAT), (0.2, GRIEWANK_ROSENBROCK), (0.1, SCHWEFEL),
              (0.2, ACKLEY)),
    9: Composition((ROSENBROCK, 10, 1, 0), (ELLIPTIC, 20, 1e-6, 200), (BENT_CIGAR, 30, 1e-26, 300),
                   (DISCUS, 40, 1e-6, 100), (ELLIPTIC.unrotated(), 50, 1e-6, 400)),
    10: Composition((SCHWEFEL.unrotated(), 20, 1, 0), (RASTRIGIN, 10, 1, 200), (HGBAT, 10, 1, 100)),
    11: Composition((SCAFFER_F6, 20, 5e-4, 0), (SCHWEFEL, 20, 1, 200), (GRIEWANK, 30, 10, 300),
                    (ROSENBROCK, 30, 1, 400), (RASTRIGIN, 20, 10, 200)),
    12: Composition((HGBAT, 10, 10, 0), (RASTRIGIN, 20, 10, 300), (SCHWEFEL, 30, 2.5, 500),
                    (BENT_CIGAR, 40, 1e-26, 100), (ELLIPTIC, 50, 1e-6, 400),
                    (SCAFFER_F6, 60, 5e-4, 200)),
}
# fmt: on

YEARS = {2014: CEC2014, 2017: CEC2017, 2022: CEC2022}
