"""The sizes and the controller of a hybrid car, for the least fuel in town.

This is a stand-in, for fuel only. Explorit's paper tunes nine variables that it does not name in
the simulator ADVISOR. Ours are those of `Design`, on the 2016 Toyota Prius of FASTSim (Brooker et
al., 2015), which has no model of emissions.
"""

import os
from functools import cache, lru_cache
from importlib import import_module
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .errors import require_package
from .objective import Array
from .own.function import Function
from .own.suite import OwnSuite, from_objects

KMH = 1 / 3.6  # in m/s
KWH = 3.6e6  # in J
PETROL = 33.7 * KWH / 3.785411784  # J/l, from the EPA's 33.7 kWh to the gallon
C_RATE = 30  # the battery's kW for each kWh. FASTSim's own limit is 1 MW at any size.
START = 5e3  # J of fuel to start the engine. In FASTSim that is free.

SPRINT_SPEED, SPRINT_TIME = 97 * KMH, 12.0
CLIMB_SPEED, CLIMB_GRADE = 88 * KMH, 6.5  # in per cent
LOST_DISTANCE = 1.0  # m by which a car may fall behind in the cycle's 12 km


class Design(NamedTuple):
    """The variables. An amount of charge is given as the speed at which the car has that energy."""

    engine: float
    motor: float
    battery: float
    reserve: float  # at rest, the motor leaves this much in the battery
    recharge: float  # the same for the charge below which the engine runs, as a share of `reserve`
    start_speed: float  # above this speed, the engine runs
    start_demand: float  # and above this share of the power that is available
    least_time: float  # for which the engine runs once it has started
    load: float  # the running engine's least power, as a share of its most efficient one


VARIABLES = {
    "engine power (kW)": (30, 100),
    "motor power (kW)": (10, 80),
    "battery capacity (kWh)": (0.5, 3),
    "discharge reserve (km/h)": (20, 100),
    "recharge threshold (share)": (0.9, 1.3),
    "engine on above speed (km/h)": (20, 90),
    "engine on above demand (share)": (0.05, 0.3),
    "least engine time (s)": (1, 30),
    "least engine load (share)": (0.3, 2),
}
# FASTSim's Prius. Its start speed and demand lie above the bounds, where they hardly act in town.
STOCK = Design(71.0, 53.0, 0.75, 80.4672, 1.2, 136.79424, 35 / 62, 5.0, 1.0)


class Performance(NamedTuple):
    """What a design achieves, in the order and the units of `RESULTS`."""

    mass: float
    fuel: float
    sprint: float
    grade: float
    lost: float
    starts: int
    charge: float


RESULTS = (
    "mass (kg)",
    "fuel (l/100 km)",
    "0-97 km/h (s)",
    "grade at 88 km/h (%)",
    "distance lost (m)",
    "engine starts",
    "change of charge (Wh)",
)


def datasheet(x: ArrayLike) -> dict[str, float]:
    """A design's variables and what it achieves, by name and unit. `STOCK` is the Prius's."""
    design = _design(x)
    return dict(zip((*VARIABLES, *RESULTS), (*design, *simulate(design)), strict=True))


def fuel(x: Array) -> float:
    return simulate(_design(x)).fuel


def limits(x: Array) -> list[float]:
    car = simulate(_design(x))
    return [
        car.sprint / SPRINT_TIME - 1,
        1 - car.grade / CLIMB_GRADE,
        (car.lost - LOST_DISTANCE) / 100,
    ]


def _design(x: ArrayLike) -> Design:
    return Design(*np.asarray(x, dtype=float).tolist())


@lru_cache(maxsize=1024)  # a solver may ask for a population's fuel, and then for its limits
def simulate(design: Design) -> Performance:
    """Drive the cycle with a settled charge, and then accelerate with the charge that is left."""
    car = _car(design)
    town, distance, sprint = _cycles()
    charge = _settled_charge(car, town)
    car["save_interval"] = car["pt_type"]["HEV"]["fc"]["save_interval"] = 1  # keep these histories
    after = _drive(car, town, charge)
    driven, parts = after["state"]["dist_meters"], after["pt_type"]["HEV"]
    gained = -parts["res"]["state"]["energy_out_chemical_joules"]
    starts = sum(now > before for before, now in pairwise(parts["fc"]["history"]["fc_on"]))
    burnt = parts["fc"]["state"]["energy_fuel_joules"] + START * starts - _worth(gained, parts)
    flat_out = _drive(car, sprint, _charge(after))
    return Performance(
        mass=car["mass_kilograms"],
        fuel=burnt / PETROL / driven * 1e5,
        sprint=_sprint_time(flat_out["history"]),
        grade=_grade(car),
        lost=max(distance - driven, 0.0),
        starts=starts,
        charge=gained / KWH * 1e3,
    )


def _settled_charge(car: dict[str, Any], cycle: Any) -> float:
    """The state of charge at which the cycle, driven over and over, starts and ends.

    A drive from the middle shows which way the charge drifts, and one from that end where it stays.
    """
    battery = car["pt_type"]["HEV"]["res"]
    empty, full = battery["min_soc"], battery["max_soc"]
    middle = (empty + full) / 2
    rises = _charge(_drive(car, cycle, middle)) > middle
    return _charge(_drive(car, cycle, full if rises else empty))


def _charge(car: dict[str, Any]) -> float:
    return car["pt_type"]["HEV"]["res"]["state"]["soc"]


def _worth(gained: float, parts: dict[str, Any]) -> float:
    """The fuel that a change of charge stands for, at rates that do not favour the design.

    A gain counts as the least fuel that could have made it. A loss is made good by the engine at
    its efficiency on this drive, through the motor at its worst.
    """
    engine = parts["fc"]["eff_interp_from_pwr_out"]["data"]["values"]["data"]
    motor = parts["em"]["eff_interp_achieved"]["data"]["values"]["data"]
    battery = parts["res"]["eff_interp"]["Constant"]
    if gained > 0:
        return gained / (max(engine) * max(motor) * battery)
    state = parts["fc"]["state"]
    work = state["energy_prop_joules"] + state["energy_aux_joules"]
    return gained / (work / state["energy_fuel_joules"] * min(motor) * battery)


def _sprint_time(history: dict[str, list[float]]) -> float:
    """When the car reaches the speed. One that never does is timed at its mean acceleration."""
    times, speeds = history["time_seconds"], history["speed_ach_meters_per_second"]
    for i, speed in enumerate(speeds):
        if speed >= SPRINT_SPEED:
            return float(np.interp(SPRINT_SPEED, speeds[i - 1 : i + 1], times[i - 1 : i + 1]))
    return times[-1] * SPRINT_SPEED / speeds[-1] if speeds[-1] else inf


def _grade(car: dict[str, Any]) -> float:
    """The slope on which the engine alone holds the speed, as it must on a long hill."""
    parts, chassis = car["pt_type"]["HEV"], car["chassis"]
    power = parts["fc"]["pwr_out_max_watts"] - car["pwr_aux_base_watts"]
    thrust = power * parts["transmission"]["eff_interp"] / CLIMB_SPEED
    drag = 1.2 / 2 * chassis["drag_coef"] * chassis["frontal_area_square_meters"] * CLIMB_SPEED**2
    return 100 * ((thrust - drag) / (9.81 * car["mass_kilograms"]) - chassis["wheel_rr_coef"])


def _mass(design: Design) -> float:
    """What the sizes weigh, by the specific masses and the factor for structure of FASTSim 2."""
    return 1.4 * (design.engine / 2.13 + 0.833 * design.motor + 8 * design.battery)


def _car(design: Design) -> dict[str, Any]:
    """The Prius, rebuilt to a design."""
    car = _prius().to_dict()
    car["mass_kilograms"] += _mass(design) - _mass(STOCK)
    parts = car["pt_type"]["HEV"]
    engine, battery = parts["fc"], parts["res"]
    engine["pwr_out_max_watts"] = 1e3 * design.engine
    engine["pwr_out_max_init_watts"] = 1e3 * design.engine / engine["pwr_ramp_lag_seconds"]
    parts["em"]["pwr_out_max_watts"] = 1e3 * design.motor
    battery["energy_capacity_joules"] = KWH * design.battery
    battery["pwr_out_max_watts"] = 1e3 * C_RATE * design.battery
    parts["pt_cntrl"]["RGWDB"].update(
        speed_soc_disch_buffer_meters_per_second=KMH * design.reserve,
        speed_soc_fc_on_buffer_meters_per_second=KMH * design.reserve * design.recharge,
        speed_fc_forced_on_meters_per_second=KMH * design.start_speed,
        frac_pwr_demand_fc_forced_on=design.start_demand,
        fc_min_time_on_seconds=design.least_time,
        frac_of_most_eff_pwr_to_run_fc=design.load,
    )
    return car


def _drive(car: dict[str, Any], cycle: Any, charge: float) -> dict[str, Any]:
    """The car after a cycle, which it starts with this charge and follows as well as it can."""
    fastsim = _fastsim()
    car["pt_type"]["HEV"]["res"]["state"]["soc"] = charge
    settings = fastsim.SimParams.default().to_dict() | {"trace_miss_opts": "Allow"}
    drive = fastsim.SimDrive(
        fastsim.Vehicle.from_dict(car), cycle, fastsim.SimParams.from_dict(settings)
    )
    drive.run_once()
    return drive.to_dict()["veh"]


@cache
def _fastsim() -> Any:
    # Where RUST_BACKTRACE is set, fastsim otherwise spends most of its time on unused backtraces.
    os.environ.setdefault("RUST_LIB_BACKTRACE", "0")
    return import_module("fastsim")


@cache
def _prius() -> Any:
    prius = _fastsim().Vehicle.from_resource("2016_TOYOTA_Prius_Two.yaml")
    prius.set_save_interval(None)
    return prius


@cache
def _cycles() -> tuple[Any, float, Any]:
    """The UDDS cycle, its length, and 20 s at full power."""
    fastsim = _fastsim()
    town = fastsim.Cycle.from_resource("udds.csv")
    times = np.arange(0, 20.25, 0.5).tolist()
    speeds = [0.0] + [1.5 * SPRINT_SPEED] * (len(times) - 1)
    sprint = fastsim.Cycle.from_dict({"time_seconds": times, "speed_meters_per_second": speeds})
    return town, town.to_dict()["dist_meters"][-1], sprint


class Powertrain(OwnSuite):
    def require_packages(self) -> None:
        require_package("suite 'powertrain'", "fastsim", "powertrain")


hybrid_car = Function(
    fuel,
    bounds=list(VARIABLES.values()),
    constraints=limits,
    joint=True,
    on_error="worst",
    name="Hybrid car (a stand-in, fuel only)",
)

_own = from_objects(hybrid_car, "powertrain", references=("brooker2015fastsim",))
SUITE = Powertrain(_own.info, _own.functions)
