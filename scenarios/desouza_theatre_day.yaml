# Prices, efficiencies and losses from De Souza, Serra, Lozano and Reini, "Optimal operation and marginal costs
# in a complex polygeneration system including thermal energy storage and DHCN pipelines".
# Its hourly demands are unpublished. Those below are constructed, so that the plant runs as the paper says.
# Step n is hour n.
version: 1
name: A theatre whose heat pump fills a store, hours 1 to 17 (De Souza et al.)
time: {steps: 17}

tariffs:
  electricity: {buy: [0.1169, 0.1169, 0.1169, 0.1169, 0.1169, 0.1169, 0.1169, 0.1169, 0.145, 0.1533, 0.1533, 0.1533, 0.1533, 0.1533, 0.1533, 0.1533, 0.1533]}
  gas: {buy: 0.085}

buildings:
  theatre: {demand: {heat: [365, 365, 365, 365, 365, 365, 365, 365, 365, 150, 470, 470, 470, 470, 470, 470, 470]}}

superstructure:
  HP: {type: heat_pump, at: theatre, cop: 2.3, capacity: 400, maintenance: {electricity: 0.001}}
  BOI: {type: boiler, efficiency: 0.95, maintenance: 0.001, capacity: 12}
  HST: {type: storage, carrier: heat, loss_per_hour: 0.02, capacity: 838}

expect:                          # marginal costs of heat, from the paper's Table 3
  marginal_costs.1.theatre.heat.up: {value: 0.0559, tolerance: 0.0001}
  marginal_costs.10.theatre.heat.up: {value: 0.0671, tolerance: 0.0001}
  marginal_costs.17.theatre.heat.up: {value: 0.0773, tolerance: 0.0001}
