"""What a paper calls each built-in solver and suite, and what it cites for them.

The entries are in references.bib. A field that no source confirms is left out.
"""

import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple
from unicodedata import lookup, normalize


class Credit(NamedTuple):
    """A text is a phrase whose `[keys]` are citations."""

    text: str
    packages: tuple[str, ...] = ()  # whose versions matter to its results
    options: Mapping[tuple[str, str], str] = {}  # a text for an option with a certain value
    gap: str = ""  # what the user has to look up
    constrained: str = ""  # the text where there are constraints, if the method is then another
    original: bool = False  # it is our own method, or leaves nothing to implement otherwise

    @property
    def reimplemented(self) -> bool:
        """Whether we wrote it from its description, and no library runs it."""
        return not (self.packages or self.original)


_SCIPY = "as SciPy [virtanen2020scipy] implements it"
_THESIS = "as a thesis [peng2017subspace] states it"

SOLVERS = {
    "acor": Credit(f"ant colony optimisation for continuous domains [socha2008acor], {_THESIS}"),
    "bandit": Credit(
        "subspace projection with multi-armed bandits [peng2017subspace]",
        options={("inner", "cmaes"): "pycma's CMA-ES [hansen2019pycma] in each arm"},
    ),
    "cmaes": Credit(
        "CMA-ES [hansen2001cmaes] as pycma [hansen2019pycma] implements it",
        ("cma",),
        {
            ("restarts", "bipop"): "BIPOP restarts [hansen2009bipop]",
            ("restarts", "ipop"): "IPOP restarts [auger2005ipop]",
            ("surrogate", "lq"): "a linear-quadratic surrogate [hansen2019surrogate]",
        },
    ),
    "coso": Credit("Community Of Scientists Optimization [milani-coso]"),
    "de": Credit(f"differential evolution [storn1997de] {_SCIPY}", ("scipy",)),
    "ea": Credit("the plain evolutionary algorithm of the paper on scouting [pfaffmann-scouting]"),
    "eamd": Credit("the Environmental Adaption Method for Dynamic Environment [eamd]"),
    "explorit": Credit(
        "a reading of the Explorit algorithm that does not reach its published accuracy",
        options={
            ("reading", "A"): "bbob-arena's reading A",
            ("reading", "B"): "bbob-arena's reading B",
            ("reading", "C"): "bbob-arena's reading C (a coordinate search, and the best of three "
            "readings on bbob's instances 201 to 205)",
        },
        gap="Explorit has no reference: it was built from a text without title and authors.",
    ),
    "jso": Credit("jSO [brest2017jso]"),
    "lshade": Credit("L-SHADE [tanabe2014lshade]"),
    "nelder-mead": Credit(f"the simplex method [nelder1965simplex] {_SCIPY}", ("scipy",)),
    "nsga2": Credit("NSGA-II [deb2002nsga2] as pymoo [blank2020pymoo] implements it", ("pymoo",)),
    "one-plus-one": Credit(f"the (1+1) evolution strategy {_THESIS}"),
    "pso": Credit(
        "particle swarm optimisation [kennedy1995pso] as the paper on COSO [milani-coso] states it"
    ),
    "random-search": Credit("pure random search [brooks1958random]", original=True),
    "relay": Credit(
        "bbob-arena's own sequence of a noise estimate after ECnoise [more2011noise], BFGS with "
        "finite differences and basin hopping [wales1997hopping], Brent-STEP [baudis2015step], "
        "CMA-ES [hansen2001cmaes] with mirrored orthogonal sampling [wang2014mirrored] and, on "
        "small budgets, a quadratic surrogate [hansen2019surrogate], and jSO [brest2017jso]",
        constrained="bbob-arena's own alternation of sequential quadratic programming "
        "[powell1978sqp] with finite differences, basin hopping [wales1997hopping], and "
        "differential evolution [storn1997de] that ranks by feasibility first [deb2000constraints]",
        original=True,
    ),
    "sea": Credit("the scouting-inspired evolutionary algorithm [pfaffmann-scouting]"),
    "slsqp": Credit(
        f"sequential least-squares programming [kraft1988sqp] {_SCIPY}, with finite differences",
        ("scipy",),
    ),
    "spso2011": Credit(f"Standard PSO 2011 [clerc2012spso], {_THESIS}"),
}
# By name and revision, those whose stored trials came from another method than today's.
EARLIER = {
    ("relay", 1): Credit(
        "bbob-arena's own sequence of BFGS with finite differences, Brent-STEP [baudis2015step] "
        "and CMA-ES [hansen2001cmaes] with mirrored orthogonal sampling [wang2014mirrored]",
        original=True,
    )
}

# The reference of each library whose optimisers run by name.
LIBRARIES = {
    "modcma": "denobel2021modcma",
    "nevergrad": "rapin2018nevergrad",
    "niapy": "vrbancic2018niapy",
    "nlopt": "johnson2008nlopt",
    "optuna": "akiba2019optuna",
    "scipy": "virtanen2020scipy",
}

ADAPTERS = {
    "penalty": "on the objective plus a static penalty for the violations of the constraints",
    "scalarise": "on each objective and then on a series of weighted Chebyshev distances",
}
# How a built-in solver treats constraints where no adapter does.
WITH_CONSTRAINTS = {"cmaes": "pycma's augmented Lagrangian"}

# What the user has to look up, by reference.
GAPS = {
    "eamd": "The reference for EAMD has only a DOI, which gives its title, authors and venue.",
    "milani-coso": "The reference for COSO lacks its venue and year.",
    "pfaffmann-scouting": "The reference for scouting lacks its venue and year.",
}
# What a suite takes from a paper that does not define it as it is.
PROBLEMS = {
    "vermetten2025mabbob": "many-affine combinations of the BBOB functions",
    "denobel2024ioh": "takes its instances from IOHexperimenter",
    "yang2013vessel": "the pressure vessel",
    "coello2000penalty": "the spring and the welded beam",
    "golinski1973synthesis": "the speed reducer",
    "ray2001swarm": "the three-bar truss",
    "sandgren1990discrete": "the gear train",
    "svanberg1987mma": "the cantilever",
    "milani-coso": "the functions of the paper on COSO, with moved optima from instance 2 on",
    "pfaffmann-scouting": "a reconstruction of the kind of landscape in the paper on scouting",
    "tang2009cec": "bbob-arena's own shifts, permutations and rotations of the CEC 2010 functions",
    "joulin2010cosegmentation": "a stand-in for the Explorit paper's application: the tuning of "
    "a cosegmentation that is adapted from discriminative clustering",
    "brooker2015fastsim": "a stand-in for the Explorit paper's powertrain, for fuel only: "
    "a hybrid car simulated by FASTSim",
}


@cache
def entries() -> dict[str, str]:
    """The BibTeX entries, by key."""
    text = files(__package__).joinpath("references.bib").read_text(encoding="utf-8")
    return {re.split("[{,]", entry)[1]: entry.strip() for entry in text.split("\n\n")}


def in_words(key: str) -> str:
    """A citation for plain text, such as "Hansen et al., 2021"."""
    fields = dict(re.findall(r"(\w+) = \{(.*?)\},?\n(?=  \w|\})", entries()[key], flags=re.DOTALL))
    if "author" not in fields:
        return f"doi:{fields['doi']}"
    names = [name.partition(",")[0] for name in re.split(r"\s+and\s+", fields["author"])]
    authors = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
    authors = normalize("NFC", re.sub(r"\{\\(.)\{(\w)\}\}", _accented, authors))
    return f"{authors}, {fields['year']}" if "year" in fields else authors


def _accented(command: re.Match[str]) -> str:
    """A letter and its combining mark, for TeX's caron, acute accent or umlaut."""
    accent, letter = command.groups()
    marks = {"v": "CARON", "'": "ACUTE ACCENT", '"': "DIAERESIS"}
    return letter + lookup(f"COMBINING {marks[accent]}")
