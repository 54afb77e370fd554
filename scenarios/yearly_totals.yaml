# A plant whose year is known already, from bills or another study. `trigen npv` appraises it as it stands;
# there is nothing to optimise.
# After case C in Marseille of Pinto et al., "Economic assessment of a multi-energy aggregator" (2023).
# Published: sizes, demands, energy traded, prices, fees and rates. Inferred from its tables: inflation, unit
# costs, lifetimes, embodied CO2 and the grid's mean CO2. Synthetic: the plant's efficiencies, which go unused.
version: 1
name: A plant given by yearly totals, for `trigen npv` alone (after Pinto et al. 2023)

totals:
  demand:                        # of the whole building
    flats: {electricity: 206755 kWh, heat: 234300 kWh, cooling: 11014 kWh}
  tariffs:
    electricity: {bought: 178 MWh, sold: 21 MWh, contracted_power: 67.7 kW}
    gas: {bought: 132 MWh}

buildings:
  flats: {count: 50}

tariffs:                         # mean prices
  electricity: {buy: 0.1477, sell: 0.05, contracted_power: {price: 10}, co2: 0.036}
  gas: {buy: 0.0622, co2: 0.227}

superstructure:                  # every size is fixed
  engine:
    type: chp
    electric_efficiency: 0.325
    thermal_efficiency: 0.555
    capacity: 4.1
    investment: 1955
    lifetime: 10
    embodied_co2: 65
  boiler: {type: boiler, efficiency: 0.96, capacity: 98.8, investment: 120, embodied_co2: 10}
  heat_pump: {type: heat_pump, cop: 3.0, cooling_cop: 4.0, capacity: 69.7, investment: 600, embodied_co2: 160}
  hot_tank: {type: storage, carrier: heat, capacity: 8.1, investment: 233, lifetime: 15, embodied_co2: 31}
  # `auxiliary` serves for anything of which only the cost matters.
  pv: {type: auxiliary, capacity: 43.1, investment: 1381, embodied_co2: 1032}
  inverter: {type: auxiliary, capacity: 51.7, investment: 400, lifetime: 15, embodied_co2: 191}

reference:                       # each dwelling with its own boiler, chiller and contracts
  prices: {electricity: 0.1774, heat: 0.1558, cooling: 0.0443}
  boiler_efficiency: 0.96
  chiller_cop: 4
  fixed_fees: {electricity: 120, gas: 110}

finance:
  years: 20
  discount_rate: 5 %
  inflation: 1.5 %
  escalation: 0.035265           # prices double in 20 years
  tax_rate: 25 %
  vat: 20 %
  sales: {price_level: 70 %, indexed: true}

variants:
  as_published:                  # the depreciation that the paper's tables imply
    finance: {depreciation: once}
    expect: {npv: {value: 75900, tolerance: 600}}   # its Table 11
