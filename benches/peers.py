"""The Python stack at its best: lightsim2grid's batch solvers, and pymoo over a fully vectorised evaluation."""

import time
import tomllib
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from common import ROOT, Array
from lightsim2grid import lightsim2grid_cpp as lightsim
from lightsim2grid.network import init_from_matpower
from matpowercaseframes import CaseFrames
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize
from scipy import stats

Phasors = NDArray[np.complex128]
TOLERANCE_PU = 1e-8
MODES = ["NRSing_KLU", "NRSing_KLU, Jacobian reused", "FDPF_XB_KLU", "FDPF_BX_KLU"]

warnings.filterwarnings("ignore", message=".*have `TAP == 0`")


class Network:
    """A case in lightsim2grid, with the admittances to turn its voltages into powers."""

    def __init__(self, case: Path, mode: str) -> None:
        frames = CaseFrames(str(case))
        self.bus, self.gen, self.branch = (
            np.array(table, dtype=float) for table in (frames.bus, frames.gen, frames.branch)
        )
        self.base_mva = float(frames.baseMVA)
        self.grid = init_from_matpower(
            {"bus": self.bus, "gen": self.gen, "branch": self.branch, "baseMVA": self.base_mva}
        )
        self.start = self.grid.ac_pf(self.bus[:, 7] * np.exp(1j * np.radians(self.bus[:, 8])), 30, TOLERANCE_PU)
        if mode.startswith("FDPF"):
            self.grid.change_algorithm(getattr(lightsim.AlgorithmType, mode))
        self.batch = lightsim.InjectionSweepCPP(self.grid)
        self.batch.change_algorithm(getattr(lightsim.AlgorithmType, mode.split(",")[0]))
        if "reused" in mode:
            config = self.batch.get_algo_config()
            config.int_params = [config.int_params[0], int(lightsim.RefactorPolicyType.Chord), *config.int_params[2:]]
            self.batch.set_algo_config(config)
        position = {number: index for index, number in enumerate(self.bus[:, 0])}
        self.ends = np.array([[position[number] for number in column] for column in self.branch[:, :2].T])
        self.gen_buses = np.array([position[number] for number in self.gen[:, 0]])

    def solve(self, p_mw: Array, v_pu: Array) -> Phasors:
        """A row of bus voltages for each dispatch; zeros where the flow diverged."""
        self.batch.modify_gen_p(np.ascontiguousarray(p_mw))
        self.batch.modify_gen_v(np.ascontiguousarray(v_pu))
        # lightsim2grid takes its tolerance in MVA.
        self.batch.compute(self.start, 60, TOLERANCE_PU * self.base_mva)
        return np.asarray(self.batch.get_voltages())

    def branch_powers(self, voltages: Phasors) -> tuple[Phasors, Phasors]:
        r, x, charging, tap, shift, status = self.branch[:, [2, 3, 4, 8, 9, 10]].T
        near = voltages[:, self.ends[0]] / (np.where(tap == 0, 1, tap) * np.exp(1j * np.radians(shift)))
        far = voltages[:, self.ends[1]]
        current, shunt, scale = (near - far) / (r + 1j * x), 0.5j * charging, self.base_mva * status
        return near * np.conj(current + shunt * near) * scale, far * np.conj(shunt * far - current) * scale


def fastest_flows(case: Path, p_mw: Array, v_pu: Array) -> tuple[str, float, Array]:
    """The quickest mode that solves every dispatch, its best time of three, and the losses that it finds."""
    results = []
    for mode in MODES:
        network, seconds = Network(case, mode), []
        for _ in range(3):
            started = time.perf_counter()
            voltages = network.solve(p_mw, v_pu)
            seconds.append(time.perf_counter() - started)
        if np.abs(voltages).min() > 0:
            results.append((mode, min(seconds), np.add(*network.branch_powers(voltages)).real.sum(axis=1)))
    return min(results, key=lambda result: result[1])


def available_mw(unit: dict[str, Any]) -> tuple[Array, float]:
    """Equally likely values of a plant's power, sorted, and the mean of its hydro part."""
    shares = stats.qmc.Sobol(2, seed=1).random_base2(18)
    power, hydro = np.zeros(len(shares)), np.zeros(len(shares))
    if wind := unit.get("wind"):
        speed = stats.weibull_min.ppf(shares[:, 0], wind["shape"], scale=wind["scale_m_s"])
        rising = np.interp(speed, [wind["cut_in_m_s"], wind["rated_m_s"]], [0, wind["rated_mw"]])
        power += rising * (speed <= wind["cut_out_m_s"])
    if solar := unit.get("solar"):
        light = stats.lognorm.ppf(shares[:, 0], solar["sigma"], scale=np.exp(solar["mu"]))
        power += solar["rated_mw"] * np.minimum(
            1, light / solar["standard_w_m2"] * np.minimum(1, light / solar["knee_w_m2"])
        )
    if river := unit.get("hydro"):
        flow = stats.gumbel_l.ppf(shares[:, 1], river["location_m3_s"], river["scale_m3_s"])
        hydro += np.clip(flow * river["efficiency"] * river["head_m"] * 9.81e-3, 0, river["rated_mw"])
    return np.sort(power + hydro), float(hydro.mean())


def cost_table(unit: dict[str, Any]) -> tuple[Array, Array]:
    power, hydro_mw = available_mw(unit)
    schedules = np.linspace(0, unit["max_mw"], 2001)
    below = np.searchsorted(power, schedules)
    shortfall = (below * schedules - np.concatenate([[0], power.cumsum()])[below]) / len(power)
    price = unit["wind" if "wind" in unit else "solar"]["direct_per_mwh"]
    direct = price * schedules + (unit.get("hydro", {}).get("direct_per_mwh", 0) - price) * np.minimum(
        schedules, hydro_mw
    )
    surplus = power.mean() - schedules + shortfall
    return schedules, direct + unit["shortfall_per_mwh"] * shortfall + unit["surplus_per_mwh"] * surplus


class WindSolarHydro(Problem):
    """The preset, a whole population at a time."""

    def __init__(self, case: Path, mode: str) -> None:
        self.units = tomllib.loads((ROOT / "presets" / "wind-solar-hydro.toml").read_text())["units"]
        self.tables = [None if "cost" in unit else cost_table(unit) for unit in self.units]
        network = self.network = Network(case, mode)
        self.incidence = [(ends[:, None] == network.gen_buses).astype(complex) for ends in network.ends]
        lower, upper = (np.r_[network.gen[1:, p], network.bus[network.gen_buses, v]] for p, v in ((9, 12), (8, 11)))
        super().__init__(n_var=11, n_obj=2, n_ieq_constr=4, xl=lower, xu=upper)

    def _evaluate(self, x: Array, out: dict[str, Array]) -> None:
        network, p_mw = self.network, np.c_[np.zeros(len(x)), x[:, :5]]
        for low, high in self.units[1]["prohibited_mw"]:
            inside = (p_mw[:, 1] > low) & (p_mw[:, 1] < high)
            p_mw[inside, 1] = np.where(p_mw[inside, 1] > (low + high) / 2, high, low)
        voltages = network.solve(p_mw, x[:, 5:])
        near, far = network.branch_powers(voltages)
        generated = near @ self.incidence[0] + far @ self.incidence[1] + network.bus[network.gen_buses, 2:4] @ [1, 1j]
        p_mw[:, 0] = generated[:, 0].real

        def beyond(values: Array, low: Array, high: Array) -> Array:
            return np.asarray(np.maximum(0, np.maximum(low - values, values - high) - 1e-9).sum(axis=1))

        out["G"] = np.c_[
            beyond(p_mw[:, :1], network.gen[:1, 9], network.gen[:1, 8]) / 100,
            beyond(generated.imag, network.gen[:, 4], network.gen[:, 3]) / 100,
            beyond(np.abs(voltages), network.bus[:, 12], network.bus[:, 11]),
            beyond(np.maximum(np.abs(near), np.abs(far)), np.zeros(1), network.branch[:, 5]) / 100,
        ]
        totals = out["F"] = np.zeros((len(x), 2))
        for unit, table, p in zip(self.units, self.tables, p_mw.T, strict=True):
            if table:
                totals[:, 0] += np.interp(p, *table)
                continue
            cost, emission = unit["cost"], unit["emission"]
            for column, curve in enumerate((cost, emission)):
                totals[:, column] += curve["constant"] + p * (curve["linear"] + p * curve["quadratic"])
            totals[:, 0] += np.abs(cost["valve_amplitude"] * np.sin(cost["valve_frequency"] * (unit["min_mw"] - p)))
            totals[:, 1] += emission["exp_amplitude"] * np.exp(emission["exp_rate"] * p)


def pymoo_front(case: Path, mode: str, seed: int, evaluations: int = 130_000) -> tuple[float, Array]:
    """Set-up is not timed, and the search for duplicates, pymoo's slowest step, is switched off."""
    problem, mutation = WindSolarHydro(case, mode), PM(prob=1.0, prob_var=1 / 11, eta=100)
    algorithm = NSGA2(pop_size=200, crossover=SBX(prob=0.9, eta=20), mutation=mutation, eliminate_duplicates=False)
    started = time.perf_counter()
    result = minimize(problem, algorithm, ("n_eval", evaluations), seed=seed)
    return time.perf_counter() - started, np.asarray(result.F)


def fastest_mode_for_pymoo(case: Path) -> str:
    """By the best of three short runs, taken in turns so that a slow spell of the machine favours no mode."""
    return min((pymoo_front(case, mode, 1, 10_000)[0], mode) for _ in range(3) for mode in MODES)[1]
