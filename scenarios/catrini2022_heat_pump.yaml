# Figures from Catrini, Testasecca, Buscemi and Piacentino (2022), Sustainability 14, 4004, doi:10.3390/su14074004.
# What the paper does not print is marked "fitted" or "assumed": see docs/exergy.md. Run `trigen exergy`.
version: 1
name: "The ring at 65 C with a central heat pump (Catrini et al. 2022, Scenario 1)"

tariffs:
  gas: {buy: 0.028402, exergy_factor: 1.04}       # as in the base case
  electricity: {buy: 0.20, sell: 0.05}            # assumed: the turbine follows the heat demand
  surplus_power: {buy: 0}                         # from wind and sun; fitted, the paper prints 0.04

buildings:
  plant: {}
  b1: {demand: {heat: 1396}}
  b2: {demand: {heat: 628}}
  b3: {demand: {heat: 1005}}
  b4: {demand: {heat: 419}}
  b5: {demand: {heat: 2471}}

superstructure:
  turbine:
    type: chp
    at: plant
    capacity: 4700
    electric_efficiency: 0.29112                  # fitted
    thermal_efficiency: 0.56658                   # fitted
    investment: 2579.7                            # fitted, as if this hour lasted all year
  heat_pump:
    type: converter                               # a heat pump that runs on `surplus_power` alone
    at: plant
    capacity: 1792.4                              # 30 % of the heat
    outputs: {heat: 3.6144}                       # fitted
    inputs: {surplus_power: 1}
    investment: 4874.1                            # fitted

networks:
  heat:
    layout: ring
    supply_c: 65
    return_c: 45                                  # fitted; the rest is as in the base case
    soil_c: 13
    diameter_m: 0.18
    u_w_per_m_k: 0.5
    roughness_mm: 0.024
    recirculation: 0.2067
    pump_efficiency: 0.75
    fixed_investment: 1940.5
    pump_investment: 37575                        # fitted
    return_losses: false
    return_pump_ratio: 0.083333
    pipes:
      - {from: plant, to: b1, length_m: 300}
      - {from: b1, to: b2, length_m: 375}
      - {from: b2, to: b3, length_m: 275}
      - {from: b3, to: b4, length_m: 400}
      - {from: b4, to: b5, length_m: 500}
      - {from: b5, to: plant, length_m: 300}

finance: {discount_rate: 0.07, years: 30}

exergy:
  ambient_c: 10
  temperatures_c: {heat: [50, 40]}
  rule: paper

expect:                                           # the paper's Table 5
  exergy_components.b1.heat substation.k_star: 3.332
  exergy_components.b3.heat substation.cost_per_kwh_exergy: 0.28956

variants:                                         # Table 7; the investments are fitted
  dn150:
    networks: {heat: {diameter_m: 0.15, fixed_investment: 1290.0}}
    expect:
      exergy_components.b1.heat substation.k_star: {value: 3.478, tolerance: 0.034}
      exergy_components.b3.heat substation.cost_per_kwh_exergy: {value: 0.2761, tolerance: 0.0016}
  dn210:
    networks: {heat: {diameter_m: 0.21, fixed_investment: 2693.5}}
    expect:
      exergy_components.b1.heat substation.k_star: {value: 3.272, tolerance: 0.032}
      exergy_components.b3.heat substation.cost_per_kwh_exergy: {value: 0.3101, tolerance: 0.0018}
