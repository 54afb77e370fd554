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

expect:
  objective: {value: 660.8, tolerance: 0.05}
