"""Rings and trees: against a separate program, by hand, and by their balances."""

import math
from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx
from scipy.optimize import brentq

from trigen.physics.circuit import Circuit
from trigen.physics.exergy import carnot_factor, mean_temperature_c
from trigen.physics.network import steady_state
from trigen.physics.pipe_flow import Branch, friction_factor

TREES = yaml.safe_load((Path(__file__).parents[1] / "papers/data/catrini2022.yaml").read_text("utf-8"))["trees"]
CP = 4.186


def branch(start, end, length_m=500.0, diameter_m=0.1, u=0.3):
    return Branch(start=start, end=end, length_m=length_m, diameter_m=diameter_m, u_w_per_m_k=u, roughness_mm=0.045)


def ring(nodes, u=0.3, **keys):
    branches = tuple(branch(node, (node + 1) % nodes, u=u) for node in range(nodes))
    return Circuit(branches=branches, supply_c=80, return_c=50, soil_c=10, **keys)


def one_step(circuit, *wanted_kw):
    return steady_state(circuit, np.array(wanted_kw, float)[:, None])


@pytest.mark.parametrize("name", TREES)
def test_a_tree(name):
    given, expected = TREES[name]["input"], TREES[name]["expected"]
    spans = enumerate(zip(given["parent"], given["length_m"], strict=True), 1)
    circuit = Circuit(
        branches=tuple(branch(parent, end, length_m, given["D_m"], given["U"]) for end, (parent, length_m) in spans),
        supply_c=given["Ts_C"],
        return_c=given["Tr_C"],
        soil_c=given["soil_C"],
        substation_dp_pa=given["dp_substation_Pa"],
    )
    state = one_step(circuit, -sum(given["q_kW"]), *given["q_kW"])
    grade = circuit.sign * carnot_factor(temperature_c=state.mean_c, ambient_c=given["T0_K"] - 273.15)
    exergy_kw = (state.taken_kw * grade)[:, 0]
    found = {
        "branch_flow": state.supply.flow_kg_s[:, 0],
        "node_Ts": state.supply.arriving_c[1:, 0],
        "plant_return_C": state.returning.arriving_c[0, 0],
        "loss_kW": state.loss_kw[0],
        "plant_kW": -state.taken_kw[0, 0],
        "dE_by_node": np.maximum(-exergy_kw, 0),
        "E_th": np.maximum(exergy_kw, 0)[1:],
        "R_th": -exergy_kw.sum(),
    }
    for figure, value in found.items():
        assert value == approx(expected[figure], rel=expected["rel_tol"]), figure
    assert state.head_pa[:, 0] == approx(expected["head_Pa_by_node"], rel=expected["rel_tol_pressure"])
    assert state.hydraulic_kw[:, 0] == approx(expected["pump_dE_by_node"], rel=expected["rel_tol_pressure"])


@pytest.mark.parametrize("roughness", [0, 1e-4, 0.05])
def test_friction_solves_colebrooks_equation(roughness):
    def colebrook(re):
        return brentq(lambda f: f**-0.5 + 2 * math.log10(roughness / 3.7 + 2.51 / (re * f**0.5)), 1e-3, 1, xtol=1e-15)

    reynolds = np.array([1000, 2300, 1e5, 1e8])
    expected = [0.064, *map(colebrook, reynolds[1:])]
    assert friction_factor(reynolds, relative_roughness=roughness) == approx(expected, rel=1e-10)


def test_local_losses_add_their_dynamic_pressure():
    bent = Branch(start=0, end=1, length_m=1e-9, diameter_m=0.1, u_w_per_m_k=0, roughness_mm=0, local_loss=4)
    one_m_s = np.array([998.2 * math.pi * 0.05**2])  # water at 20 C
    assert bent.pressure_drop_pa(one_m_s, 20) == approx(4 * 998.2 / 2, rel=1e-3)


def test_the_mean_temperature():
    assert mean_temperature_c(50, 40) == approx(10 / math.log(323.15 / 313.15) - 273.15)
    assert mean_temperature_c(7, 7) == 7


def test_a_ring_raises_its_flow_where_it_would_run_backwards():
    """Node 1 takes 2 kg/s and node 2, behind it, feeds 1: that must go round through the plant."""
    state = one_step(ring(3, u=0), -30 * CP, 60 * CP, -30 * CP)
    assert state.supply.flow_kg_s[:, 0] == approx([2, 0, 1])
    assert state.returning.flow_kg_s[:, 0] == approx([0, 2, 1])


def test_a_ring_is_led_by_a_prosumer_when_the_plant_is_off():
    led = one_step(ring(3, recirculation=0.2), -500, 300, 200)
    turned = one_step(ring(3, recirculation=0.2), 200, -500, 300)
    assert turned.taken_kw == approx(np.roll(led.taken_kw, 1))
    assert turned.hydraulic_kw == approx(led.hydraulic_kw)


def test_an_idle_ring_loses_heat_only_if_it_is_kept_circling():
    assert one_step(ring(2), 0, 0).loss_kw == 0
    state = one_step(ring(2, min_flow_kg_s=1), 0, 0)
    assert -state.taken_kw[0] == approx(CP * 70 * (1 - math.exp(-0.3 * 1000 / 4186)))


@pytest.mark.parametrize("seed", range(24))
def test_mass_energy_and_entropy_balance_on_random_networks(seed):
    rng = np.random.default_rng(seed)
    nodes, is_ring = int(rng.integers(2, 8)), seed % 2
    spans = [(k if is_ring else int(rng.integers(k + 1)), (k + 1) % nodes) for k in range(nodes - 1 + is_ring)]
    supply_c, return_c, soil_c = [(85, 65, 13), (6, 12, 20), (50, 25, 5)][seed % 3]
    circuit = Circuit(
        branches=tuple(branch(*span, rng.uniform(20, 1000), u=rng.choice([0, 0.2, 0.5])) for span in spans),
        supply_c=supply_c,
        return_c=return_c,
        soil_c=soil_c,
        recirculation=rng.choice([0, 0.2]),
        min_flow_kg_s=rng.choice([0, 1]),
    )
    wanted_kw = rng.choice([0.0, 5, 100, 1000, -50, -500], size=(nodes, 30))
    wanted_kw[0, (wanted_kw >= 0).all(axis=0)] = -1
    state = steady_state(circuit, wanted_kw)

    for pipes, sign in ((state.supply, 1), (state.returning, -1)):
        arriving_kg_s = np.zeros_like(wanted_kw)
        for (start, end), flow_kg_s in zip(spans, pipes.flow_kg_s, strict=True):
            arriving_kg_s[start] -= flow_kg_s
            arriving_kg_s[end] += flow_kg_s
        assert arriving_kg_s == approx(sign * state.taken_kg_s, abs=1e-9)
        assert not is_ring or pipes.flow_kg_s.min() >= 0
    assert state.taken_kw[wanted_kw > 0] == approx(wanted_kw[wanted_kw > 0], rel=1e-6)
    assert state.taken_kw[wanted_kw < 0].max() <= 1e-9
    assert -state.taken_kw.sum(axis=0) == approx(state.loss_kw, abs=1e-8)
    # The second law, with the soil as the surroundings: no more exergy leaves the water than entered it.
    exergy_kw = circuit.sign * state.taken_kw * carnot_factor(temperature_c=state.mean_c, ambient_c=soil_c)
    assert exergy_kw.sum(axis=0).max() <= 1e-8
