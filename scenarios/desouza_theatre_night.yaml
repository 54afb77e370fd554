# Prices, efficiencies and losses from De Souza, Serra, Lozano and Reini, "Optimal operation and marginal costs
# in a complex polygeneration system including thermal energy storage and DHCN pipelines".
# Its hourly demands are unpublished. Those below are constructed, so that the plant runs as the paper says.
# Step 1 is hour 21.
version: 1
name: Two heat pumps on one heat network, hours 21 to 24 (De Souza et al.)
time: {steps: 4}

tariffs:
  electricity: {buy: 0.145}

buildings:
  theatre: {demand: {heat: [290, 330, 330, 330]}}
  library: {demand: {heat: 20}}
  primary_school: {demand: {heat: 20}}
  archive: {demand: {heat: 20}}
  retirement_home: {demand: {heat: 50}}

superstructure:
  HP: {type: heat_pump, at: theatre, cop: 2.3, capacity: 400, maintenance: {electricity: 0.001}}
  small_HP: {type: heat_pump, at: retirement_home, cop: 2.17, capacity: 35, maintenance: {electricity: 0.001}}
  HST: {type: storage, at: theatre, carrier: heat, loss_per_hour: 0.02, capacity: 838}

networks:
  heat:
    pipes:
      - {from: theatre, to: library, loss: 0.004}
      - {from: library, to: primary_school, loss: 0.01}
      - {from: theatre, to: archive, loss: 0.013}
      - {from: archive, to: retirement_home, loss: 0.0015}

expect:                          # marginal costs of heat, from the paper's Table 3
  marginal_costs.1.theatre.heat.up: {value: 0.0663, tolerance: 0.0001}
  marginal_costs.2.library.heat.up: {value: 0.0679, tolerance: 0.0001}
  marginal_costs.3.archive.heat.up: {value: 0.0699, tolerance: 0.0001}
  marginal_costs.1.retirement_home.heat.up: {value: 0.0673, tolerance: 0.0001}
  marginal_costs.4.retirement_home.heat.up: {value: 0.0715, tolerance: 0.0001}
