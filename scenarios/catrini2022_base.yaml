# Figures from Catrini, Testasecca, Buscemi and Piacentino (2022), Sustainability 14, 4004, doi:10.3390/su14074004.
# What the paper does not print is marked "fitted" or "assumed": see docs/exergy.md. Run `trigen exergy`.
version: 1
name: "A heating ring in one winter hour (Catrini et al. 2022, base case)"

tariffs:
  gas: {buy: 0.028402, exergy_factor: 1.04}       # fitted: 2.731 cent per kWh of exergy
  electricity: {buy: 0.20, sell: 0.05}            # assumed: the turbine follows the heat demand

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
    electric_efficiency: 0.29101                  # fitted
    thermal_efficiency: 0.56527                   # fitted
    investment: 6283.8                            # fitted, as if this hour lasted all year

networks:
  heat:
    layout: ring
    supply_c: 85
    return_c: 65                                  # fitted
    soil_c: 13                                    # fitted
    diameter_m: 0.18
    u_w_per_m_k: 0.5
    roughness_mm: 0.024                           # fitted
    recirculation: 0.2067                         # fitted
    pump_efficiency: 0.75                         # fitted
    fixed_investment: 1940.5                      # fitted, with the substations
    pump_investment: 20768                        # fitted
    return_pump_investment: 20785                 # fitted
    return_losses: false                          # these two fit the paper's tables,
    return_pump_ratio: 0.083333                   # but are not physical
    pipes:
      - {from: plant, to: b1, length_m: 300}
      - {from: b1, to: b2, length_m: 375}
      - {from: b2, to: b3, length_m: 275}
      - {from: b3, to: b4, length_m: 400}
      - {from: b4, to: b5, length_m: 500}
      - {from: b5, to: plant, length_m: 300}

finance: {discount_rate: 0.07, years: 30}

exergy:
  ambient_c: 10                                   # fitted; the paper prints 15
  temperatures_c: {heat: [50, 40]}                # fitted
  rule: paper

expect:                                           # the paper's Tables 3 and 4
  network_branch_steps.1.heat.plant.b1.supply_flow_kg_s: {value: 86.02, tolerance: 0.02}
  exergy_components.plant.turbine.k_star: {value: 2.667, tolerance: 0.002}
  exergy_components.b1.heat substation.k_star: 4.523
  exergy_components.b1.heat substation.cost_per_kwh_exergy: 0.2940

variants:
  physical_return:                                # the return ring loses heat and has its own friction
    networks: {heat: {return_losses: true, return_pump_ratio: null}}
    exergy: {rule: direct}
    expect: null
  weekend:                                        # the offices are closed; the split is assumed
    expect: null
    buildings:
      b1: {demand: {heat: 1351.2}}
      b2: {demand: {heat: 0}}
      b3: {demand: {heat: 0}}
      b4: {demand: {heat: 0}}
      b5: {demand: {heat: 2391.8}}
