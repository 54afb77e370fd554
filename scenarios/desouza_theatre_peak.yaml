# Prices, efficiencies and losses from De Souza, Serra, Lozano and Reini, "Optimal operation and marginal costs
# in a complex polygeneration system including thermal energy storage and DHCN pipelines".
# Its hourly demands are unpublished. Those below are constructed, so that the plant runs as the paper says.
# Step 1 is hour 18.
version: 1
name: A theatre whose boiler heats four neighbours, hours 18 to 20 (De Souza et al.)
time: {steps: 3}

tariffs:
  gas: {buy: 0.08702}  # the paper's 0.0926 for hour 18 needs this price; its own 0.085 would give 0.0905

buildings:
  theatre: {demand: {heat: [200, 440, 440]}}
  library: {demand: {heat: 20}}
  primary_school: {demand: {heat: 20}}
  archive: {demand: {heat: 20}}
  retirement_home: {demand: {heat: 20}}

superstructure:
  BOI: {type: boiler, at: theatre, efficiency: 0.95, maintenance: 0.001, capacity: 500}
  HST: {type: storage, at: theatre, carrier: heat, loss_per_hour: 0.02, capacity: 838}

networks:
  heat:
    pipes:
      - {from: theatre, to: library, loss: 0.004}
      - {from: library, to: primary_school, loss: 0.01}
      - {from: theatre, to: archive, loss: 0.013}
      - {from: archive, to: retirement_home, loss: 0.0015}

expect:                          # marginal costs of heat, from the paper's Table 3
  marginal_costs.1.theatre.heat.up: {value: 0.0926, tolerance: 0.0001}
  marginal_costs.3.theatre.heat.up: {value: 0.0964, tolerance: 0.0001}
  marginal_costs.2.primary_school.heat.up: {value: 0.0959, tolerance: 0.0001}
  marginal_costs.3.retirement_home.heat.up: {value: 0.0979, tolerance: 0.0001}
