"""The hybrid car: that its physics holds, and that it is a problem in all of its variables."""

import numpy as np
import pytest

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.suites import powertrain
from bbob_arena.suites.powertrain import STOCK, VARIABLES, Design, datasheet, fuel, limits, simulate

LOW, HIGH = np.array(list(VARIABLES.values())).T
GOOD = Design(50.0, 24.3, 0.89, 88.5, 1.22, 67.7, 0.211, 13.0, 1.21)  # from a short run of CMA-ES
ALSO_GOOD = Design(53.9, 24.1, 1.5, 65.0, 1.1, 78.3, 0.064, 1.25, 1.045)
DRAWN = [Design(*x) for x in np.random.default_rng(1).uniform(LOW, HIGH, (8, 9)).tolist()]


@pytest.fixture
def fastsim():
    pytest.importorskip("fastsim")
    return powertrain._fastsim()


def test_the_stock_design_is_the_prius_but_for_its_batterys_power(fastsim):
    ours, theirs = (
        fastsim.Vehicle.from_dict(car).to_dict(flatten=True)
        for car in (powertrain._car(STOCK), powertrain._prius().to_dict())
    )
    differ = [
        key
        for key, value in theirs.items()
        if isinstance(value, float) and ours[key] != pytest.approx(value, nan_ok=True)
    ]
    assert differ == ["pt_type.HEV.res.pwr_out_max_watts"]


def test_the_fuel_is_that_of_fastsims_own_balance_and_of_the_starts(fastsim):
    drive = fastsim.SimDrive(powertrain._prius(), powertrain._cycles()[0])
    drive.run()
    burnt = drive.to_dict()["veh"]["pt_type"]["HEV"]["fc"]["state"]["energy_fuel_joules"]
    assert burnt / powertrain.PETROL / 0.1199 == pytest.approx(3.71, abs=0.01)
    car = simulate(STOCK)
    starting = car.starts * powertrain.START / powertrain.PETROL / 0.1199
    assert car.fuel - starting == pytest.approx(3.71, rel=0.015)


def test_the_datasheet_names_a_designs_numbers(fastsim):
    sheet = datasheet(np.array(GOOD))
    assert list(sheet.values())[:9] == list(GOOD) and sheet["motor power (kW)"] == 24.3
    assert sheet["fuel (l/100 km)"] == fuel(GOOD) < 0.9 * fuel(STOCK)
    assert sheet["mass (kg)"] == pytest.approx(1589.3, abs=0.1)
    assert 10 < datasheet(STOCK)["0-97 km/h (s)"] < sheet["0-97 km/h (s)"] < 12
    assert max(limits(GOOD)) <= 0 and max(limits(STOCK)) <= 0


@pytest.mark.parametrize("i", range(9), ids=Design._fields)
def test_every_variable_changes_the_fuel_near_a_good_design(i, fastsim):
    """Near one of two, since a threshold that is never crossed does nothing."""
    step = np.eye(9)[i] * (HIGH - LOW) / 10
    assert max(abs(fuel(np.maximum(x - step, LOW)) - fuel(x)) for x in (GOOD, ALSO_GOOD)) > 1e-3
    assert fuel(ALSO_GOOD) < fuel(GOOD) and max(limits(ALSO_GOOD)) <= 0


@pytest.mark.parametrize("i", range(9), ids=Design._fields)
def test_no_bound_is_much_better_than_a_good_design(i, fastsim):
    for bound in LOW, HIGH:
        x = np.array(GOOD)
        x[i] = bound[i]
        assert fuel(x) > 0.995 * fuel(GOOD)


def test_a_weak_car_breaks_each_limit(fastsim):
    assert min(limits(GOOD._replace(engine=30, motor=10, reserve=20, start_speed=90))) > 0


@pytest.mark.parametrize("design", [STOCK, GOOD, GOOD._replace(battery=3), *DRAWN])
def test_the_battery_is_no_free_source_of_energy(design, fastsim, monkeypatch):
    """Setting off with a full battery saves no more than the losses of charging it."""
    settled = simulate(design)
    monkeypatch.setattr(powertrain, "_settled_charge", lambda car, cycle: 0.95)
    full = simulate.__wrapped__(design)
    assert abs(settled.charge) < 100
    assert full.fuel > 0.98 * settled.fuel


def test_a_design_gives_the_same_numbers_whatever_came_before(fastsim):
    first, _, again = map(simulate.__wrapped__, [GOOD, STOCK, GOOD])
    assert first == again


def test_one_simulation_serves_the_fuel_and_the_limits(fastsim):
    simulate.cache_clear()
    fuel(np.array(GOOD)), limits(np.array(GOOD))
    assert simulate.cache_info().misses == 1


def test_without_fastsim_a_stored_experiment_opens_and_a_run_says_how_to_get_it(
    fastsim, tmp_path, monkeypatch, capsys
):
    run = ["run", "--suite=powertrain", "--solver=random-search", "--budget=4", "--instances=1"]
    assert main([*run, "--jobs=1", "--no-report", f"--output={tmp_path}"]) == 0
    monkeypatch.setattr("bbob_arena.suites.errors.find_spec", lambda name: None)
    assert main(["report", str(tmp_path), "--summary-only"]) == 0
    assert "powertrain, for fuel only" in (tmp_path / "report/index.html").read_text("utf-8")
    capsys.readouterr()
    assert main(["list", "powertrain"]) == 0
    listed = capsys.readouterr().out
    assert "needs the extra" in listed and "stand-in" in listed
    with pytest.raises(bbob_arena.InputError, match=r"pip install '\.\[powertrain\]'"):
        bbob_arena.run("random-search", suite="powertrain", output=tmp_path / "other")
