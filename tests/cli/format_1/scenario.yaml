# A scenario of version 1 with its run of format 1. Every release must open both: never change or regenerate them.
version: 1
name: A little of everything
time:
  steps: 3
  step_hours: 8
  periods: [{name: winter, weight: 180, month: 1}, {name: summer, weight: 185, month: 7}]
finance: {discount_rate: 6 %, tax_rate: 25 %, escalation: 2 %, co2_price: 50 EUR/t}
max_co2_kg: 900000
tariffs:
  electricity:
    buy: {bands: [{hours: 08:00-16:00, price: 0.25}, {price: 0.12}]}
    sell: 0.05
    co2: 0.3
    tiers: {per: year, blocks: [{up_to_kwh: 50000, price: 0.02}, {price: 0}]}
    demand_charges: [{price: 5, per: month}]
    contracted_power: {price: 20}
    fixed_fee: 300
  gas: {buy: 0.06, co2: 0.2}
buildings:
  plant: {roof_m2: 300}
  flats:
    count: 2
    demand: {electricity: [20, 50, 35], heat: {file: load.csv}, cooling: [0, 0, 0, 10, 40, 20]}
superstructure:
  engine:
    type: chp
    at: plant
    electric_efficiency: 0.35
    thermal_efficiency: 0.5
    capacity: {unit_size: 40, max_units: 3}
    investment: 900
    start_cost: 1
    part_load: [{load: 0.5, electric_efficiency: 0.3}, {load: 0.75, electric_efficiency: 0.32}]
  boiler: {type: boiler, at: flats, efficiency: 0.9}
  pump: {type: heat_pump, at: flats, cop: 3, cooling_cop: 4, investment: 500}
  panels: {type: pv, at: plant, profile: [0, 0.2, 0, 0, 0.5, 0.1], investment: 700}
  inverter: {type: auxiliary, at: plant, capacity: {follows: panels}, investment: 100}
  pit: {type: storage, at: plant, carrier: heat, capacity: 20000, loss_per_hour: 0.0001, seasonal: true}
  battery: {type: storage, at: flats, carrier: electricity, capacity: 100, charge_efficiency: 0.9, cycle_life: 4000}
networks:
  heat:
    pipes: [{from: plant, to: flats, length_m: 200, loss: 0.02, two_way: true, capacity: {max: 500}, fixed_investment: 200}]
variants:
  for_npv: {objective: npv}
