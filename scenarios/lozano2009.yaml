# Figures from Lozano, Carvalho, Ramos and Serra (2009), "Thermoeconomic analysis of simple trigeneration
# systems", International Journal of Thermodynamics 12, 147-153: Tables 1, 2, 4 and 6.
# No store links the steps, so each is a case of its own. They cost 41.00, 30.00, 19.60 and 13.00.
version: 1
name: Four operating states of a simple trigeneration plant (Lozano et al. 2009)

tariffs:
  electricity: {buy: 0.100, sell: 0.080}
  gas: {buy: 0.025}
  oil: {buy: 0.020}

buildings:
  centre:
    demand:       # C1   C3   C7   C9
      electricity: [400, 400, 200, 200]
      heat:        [400, 100, 600, 100]
      cooling:     [400, 100, 100, 100]

superstructure:
  CM: {type: chp, capacity: 350, electric_efficiency: 0.35, thermal_efficiency: 0.40}
  AB: {type: boiler, capacity: 400, efficiency: 0.80, fuel: oil}
  AC: {type: absorption_chiller, capacity: 250, cop: 0.625}
  EC: {type: chiller, capacity: 250, cop: 5}

reference:
  prices: {electricity: 0.100, heat: 0.030, cooling: 0.050}

expect:
  objective: {value: 103.60, tolerance: 0.005}
