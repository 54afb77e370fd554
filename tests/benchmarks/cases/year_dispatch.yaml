# The full_year example with plain tariffs, which the peers can model too, and with more equipment.
extends: ../../../scenarios/full_year.yaml
name: A year of operation
tariffs:
  electricity: {demand_charges: null}
superstructure:
  heat_pump: {catalogue: null, type: heat_pump}
  absorber: {type: absorption_chiller, cop: 0.7, capacity: 60}
  cold_tank: {type: storage, carrier: cooling, loss_per_hour: 0.5 %, capacity: 400}
