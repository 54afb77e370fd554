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

expect:                          # the paper's figures, to the digits that it prints
  objective: {value: 103.60, tolerance: 0.005}
  # Table 4: operation
  dispatch.1.cost: {value: 41.00, tolerance: 0.005}
  dispatch.2.cost: {value: 30.00, tolerance: 0.005}
  dispatch.3.cost: {value: 19.60, tolerance: 0.005}
  dispatch.4.cost: {value: 13.00, tolerance: 0.005}
  dispatch.1.centre.AB.heat_out_kw: {value: 240, tolerance: 0.5}
  dispatch.2.centre.CM.heat_dumped_kw: {value: 140, tolerance: 0.5}
  dispatch.3.electricity.sell_kw: {value: 130, tolerance: 0.5}
  # Marginal costs in C1
  marginal_costs.1.centre.electricity.up: {value: 0.100, tolerance: 0.0005}
  marginal_costs.1.centre.heat.up: {value: 0.025, tolerance: 0.0005}
  marginal_costs.1.centre.cooling.up: {value: 0.040, tolerance: 0.0005}
  # Table 7: unit costs in C1 at market prices
  unit_costs_market.1.centre.electricity.unit_cost: {value: 0.0569, tolerance: 0.00005}
  unit_costs_market.1.centre.heat.unit_cost: {value: 0.0171, tolerance: 0.00005}
  unit_costs_market.1.centre.cooling.unit_cost: {value: 0.0285, tolerance: 0.00005}
