# After Pinto et al., "Economic assessment of a multi-energy aggregator" (2023).
# Published: yearly demands, set points, prices, fees, rates, the CO2 of gas, and the business cases.
# Inferred from its tables: inflation, the mean CO2 of the grid, and the costs and lifetimes marked so.
# Synthetic: the hourly demands, the share of hot water, the roof, all efficiencies and the other costs.
# The weather is that of Greensboro, USA. The paper's hourly series and technology table are not available,
# so the demands are only scaled to its yearly totals, and its optimal sizes are not reproduced.
version: 1
name: An aggregator for 50 dwellings in Zaragoza (after Pinto et al. 2023)

weather: {file: "pvlib:723170TYA.CSV"}
time: {typical_days: 12}
objective: npv
solver: {gap: 0.5 %, time_limit: 120}

finance:
  years: 20
  discount_rate: 5 %
  inflation: 1.5 %
  escalation: 0.035265           # prices double in 20 years
  tax_rate: 25 %
  vat: 21 %
  sales: {price_level: 95 %, indexed: false}

tariffs:
  electricity: {buy: 0.1582, contracted_power: {price: 30}, co2: 0.208}
  gas: {buy: 0.045, co2: 0.203}

reference:                       # each dwelling with its own boiler, chiller and contracts
  prices: {electricity: 0.243, heat: 0.0802, cooling: 0.0608}
  boiler_efficiency: 0.96
  chiller_cop: 4
  fixed_fees: {electricity: 120, gas: 110}

buildings:
  flats:
    count: 50
    roof_m2: 500
    demand:                      # of one dwelling
      electricity: {model: electricity, annual_kwh: 4136.08}
      heat:
        - {model: space_heating, annual_kwh: 5208.24, setpoint_c: 21}
        - {model: hot_water, annual_kwh: 1500}
      cooling: {model: space_cooling, annual_kwh: 522.64, setpoint_c: 25}

superstructure:
  # Costs and lifetimes inferred from the paper's tables; installed, before VAT.
  engine:
    type: chp
    electric_efficiency: 0.325
    thermal_efficiency: 0.555
    min_load: 0.15
    capacity: {max: 50}
    investment: 1955
    lifetime: 10
    embodied_co2: 65
  boiler: {type: boiler, efficiency: 0.96, investment: 120, embodied_co2: 10}
  heat_pump: {type: heat_pump, cop: 3.0, cooling_cop: 4.0, investment: 600, embodied_co2: 160}
  pv: {type: pv, panel_efficiency: 0.16, capacity: {max: 80}, investment: 1381, embodied_co2: 1032}
  inverter:
    type: auxiliary
    capacity: {follows: pv, ratio: 1.2}
    investment: 400
    lifetime: 15
    embodied_co2: 191
  hot_tank: {type: storage, carrier: heat, loss_per_hour: 1 %, investment: 233, lifetime: 15, embodied_co2: 31}
  cold_tank: {type: storage, carrier: cooling, loss_per_hour: 1 %, investment: 283, lifetime: 15, embodied_co2: 62}

  # Synthetic costs.
  absorber: {type: absorption_chiller, cop: 0.7, investment: 1200, embodied_co2: 165}
  collectors: {type: solar_thermal, investment: 640, embodied_co2: 95}
  wind: {type: wind, capacity: {unit_size: 3, max_units: 5}, investment: 4400, embodied_co2: 720}
  battery:
    type: storage
    carrier: electricity
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    loss_per_hour: 4.17e-5       # 3 % a month
    min_level: 0.1
    c_rate: 0.5
    cycle_life: 3000
    capacity: {max: 200}
    investment: 450
    lifetime: 12
    embodied_co2: 160
  inverter_charger:
    type: auxiliary
    capacity: {follows: battery, ratio: 0.5}
    investment: 600
    lifetime: 15
    embodied_co2: 191

variants:                        # trigen npv scenario.yaml --variant case_b
  case_a: {}                     # as above: 95 % of today's reference prices, frozen
  case_b:                        # 70 % of the reference prices, growing with them
    finance: {sales: {price_level: 70 %, indexed: true}}
  case_c:                        # as B, and electricity may be sold
    finance: {sales: {price_level: 70 %, indexed: true}}
    tariffs: {electricity: {sell: 0.05}}
  crisis:                        # purchase prices double: see the break-even price level
    finance: {sales: {price_level: 100 %, indexed: true}}
    tariffs: {electricity: {buy: 0.3164}, gas: {buy: 0.09}}
