# Prices, efficiencies and losses from De Souza, Serra, Lozano and Reini, "Optimal operation and marginal costs
# in a complex polygeneration system including thermal energy storage and DHCN pipelines".
# Its hourly demands are unpublished. Those below are constructed, so that the plant runs as the paper says.
# Step 1 is hour 11.
version: 1
name: A hospital heated through three pipes and a store, hours 11 to 15 (De Souza et al.)
time: {steps: 5}

tariffs:
  electricity: {buy: 0.1533}

buildings:
  central: {}
  secondary_school: {demand: {heat: [100, 100, 100, 100, 400]}}
  pool: {demand: {heat: 20}}
  hospital: {demand: {heat: 50}}

superstructure:
  ST: {type: solar_thermal, at: central, capacity: 1000, profile: [0.25, 0.25, 0.2, 0.15, 0.1]}
  HSTc: {type: storage, at: central, carrier: heat, loss_per_hour: 0.005, capacity: 4000}
  HP: {type: heat_pump, at: secondary_school, cop: 2.26, capacity: 480, maintenance: {electricity: 0.001}, availability: [0, 0, 0, 0, 1]}

networks:
  heat:
    pipes:
      - {from: central, to: secondary_school, loss: 0}
      - {from: secondary_school, to: pool, loss: 0.02}
      - {from: pool, to: hospital, loss: 0.0125}

reference:
  prices: {heat: 0.0905}         # the paper's gas boiler

expect:                          # marginal costs of heat, from the paper's Table 3
  marginal_costs.1.central.heat.up: {value: 0.0669, tolerance: 0.0001}
  marginal_costs.5.secondary_school.heat.up: {value: 0.0683, tolerance: 0.0001}
  marginal_costs.1.pool.heat.up: {value: 0.0683, tolerance: 0.0001}
  marginal_costs.1.hospital.heat.up: {value: 0.0691, tolerance: 0.0001}
