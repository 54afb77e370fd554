# After Scenario 2 of Catrini, Testasecca, Buscemi and Piacentino (2022), Sustainability 14, 4004,
# doi:10.3390/su14074004. The paper prints neither the prosumers' output nor the turbine's curve, so both are
# assumed here, and the results are not those of its Table 6. Run `trigen exergy`.
version: 1
name: "The ring with two prosumers (after Catrini et al. 2022, Scenario 2)"

time:                                             # one hour of each kind, and how often it occurs
  steps: 1
  periods:
    - {name: winter weekday, weight: 1500}
    - {name: winter weekend, weight: 600}
    - {name: no heating, weight: 6660}

tariffs:
  gas: {buy: 0.028402, exergy_factor: 1.04}
  electricity: {buy: 0.20, sell: 0.02}
  surplus_power: {buy: 0.04}                      # from wind and sun

buildings:
  plant: {}
  b1: {demand: {heat: [1396, 1351.2, 0]}}
  b2: {demand: {heat: [628, 0, 0]}}
  b3: {demand: {heat: [1005, 0, 0]}}
  b4: {demand: {heat: [419, 0, 0]}}
  b5: {demand: {heat: [2471, 2391.8, 0]}}

superstructure:
  turbine:
    type: chp
    at: plant
    capacity: 4700
    electric_efficiency: 0.32
    thermal_efficiency: 0.48
    part_load:
      - {load: 0.1, electric_efficiency: 0.14, thermal_efficiency: 0.62}
      - {load: 0.3, electric_efficiency: 0.23, thermal_efficiency: 0.59}
      - {load: 0.65, electric_efficiency: 0.29, thermal_efficiency: 0.565}
    investment: 1000
  heat_pump:                                      # paid off; what its building does not need goes into the ring
    type: converter
    inputs: {surplus_power: 1}
    at:
      b2: {capacity: 820, outputs: {heat: 4.34}}
      b4: {capacity: 551, outputs: {heat: 4.05}}

networks:
  heat:
    layout: ring
    supply_c: 65
    return_c: 45
    soil_c: 13
    diameter_m: 0.18
    u_w_per_m_k: 0.5
    roughness_mm: 0.024
    recirculation: 0.2067
    fixed_investment: 450
    pump_investment: 5000
    return_pump_investment: 5000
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

variants:
  no_prosumers: {networks: {heat: {prosumers: []}}}
  new_heat_pumps: {superstructure: {heat_pump: {investment: 350}}}
