# Figures from Pina, Lozano and Serra (2018), Energy, doi:10.1016/j.energy.2018.04.012: Tables 1 to 3.
version: 1
name: A day of a trigeneration plant with a cold store (Pina et al. 2018)

tariffs:
  electricity: {buy: 0.100, sell: 0.080}
  gas: {buy: 0.025, exergy_factor: 1.0352}
  oil: {buy: 0.020, exergy_factor: 1.0616}

buildings:
  centre:
    demand:
      electricity: {file: pina2018-demand.csv, column: electricity_kw}
      heat: {file: pina2018-demand.csv, column: heat_kw}
      cooling: {file: pina2018-demand.csv, column: cooling_kw}

superstructure:
  CM: {type: chp, capacity: 350, electric_efficiency: 0.35, thermal_efficiency: 0.40}
  AB: {type: boiler, capacity: 400, efficiency: 0.80, fuel: oil}
  AC: {type: absorption_chiller, capacity: 250, cop: 0.625}
  EC: {type: chiller, capacity: 250, cop: 5}
  TS: {type: storage, capacity: 2000, carrier: cooling, loss_per_hour: 0.01}

reference:
  prices: {electricity: 0.100, heat: 0.025, cooling: 0.020}

exergy:                          # 297, 360 and 280 K
  ambient_c: 23.85
  temperatures_c: {heat: 86.85, cooling: 6.85}

expect:                          # the paper's figures, as it prints them
  # Table 3: operation. Its demands are rounded to 0.1 kWh, so flows agree to 0.25 kWh.
  objective: {value: 660.8, tolerance: 0.05}
  design.centre.AB.output_kwh: {value: 342.4, tolerance: 0.25}
  design.centre.AC.output_kwh: {value: 2401.5, tolerance: 0.25}
  design.centre.EC.output_kwh: {value: 1821.5, tolerance: 0.25}
  dispatch.4.centre.TS.level_kwh: {value: 1116.8, tolerance: 0.25}
  # Table 6: unit costs for the day, per kWh of energy and of exergy
  products_discount.electricity.unit_cost: {value: 0.0620, tolerance: 0.00005}
  products_discount.heat.unit_cost: {value: 0.0147, tolerance: 0.00005}
  products_discount.cooling.unit_cost: {value: 0.0127, tolerance: 0.00005}
  products_discount_per_exergy.heat.unit_cost: {value: 0.0838, tolerance: 0.0001}
  products_discount_per_exergy.cooling.unit_cost: {value: 0.2095, tolerance: 0.0001}
