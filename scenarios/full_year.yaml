# Every hour of a year, for a plant whose sizes are given.
# Published: the weather (NREL's typical year for Greensboro, USA, which comes with pvlib) and the equipment
# (`trigen catalogue NAME` gives the sources). Synthetic: demands, sizes, prices, CO2 factors and the COP curves.
version: 1
name: A housing estate with a microturbine, heat pump and PV, over 8,760 hours

weather: {file: "pvlib:723170TYA.CSV"}
time: {start: 2025-01-01}
finance: {discount_rate: 5 %, years: 20, escalation: 1 %}
solver: {time_limit: 120}

tariffs:
  electricity:
    buy:
      bands:
        - {days: weekdays, hours: 17:00-22:00, price: 0.32}
        - {hours: 07:00-23:00, price: 0.22}
        - {price: 0.14}
    sell: 0.05
    demand_charges: [{price: 8, per: month}]
    fixed_fee: 1200
    co2: 0.30
  gas: {buy: 0.07, co2: 0.202}

buildings:
  estate:
    count: 200
    demand:                      # of one dwelling
      electricity: {model: electricity, annual_kwh: 3500}
      heat:
        - {model: space_heating, annual_kwh: 5000, setpoint_c: 18}
        - {model: hot_water, litres_per_day: 140}
      cooling: {model: space_cooling, annual_kwh: 700, setpoint_c: 24}

superstructure:
  # Without its minimum load the year is a linear program, and solves in seconds.
  turbine: {catalogue: microturbine, capacity: 65, min_load: 0}
  heat_pump:
    catalogue: heat_pump_small
    capacity: 60
    cop: {model: carnot, share: 0.45, supply_temperature_c: 50}
  pv: {catalogue: pv_roof, capacity: 150, tilt: 25}
  hot_tank: {catalogue: hot_tank_large, capacity: 600, investment: 30 EUR/kWh, loss_per_hour: 0.3 %}
  # These two are there already and are paid off, so the reference system has them too.
  boiler: {type: boiler, efficiency: 0.92, capacity: 900}
  chiller: {type: chiller, cop: {model: carnot, share: 0.3}, capacity: 600}

reference:
  # Without the plant the estate would pay the same fee, and 15,300 EUR a year on its own monthly peaks.
  fixed_fees: {electricity: 82.5}  # for each dwelling

variants:
  with_battery:
    superstructure:
      battery: {catalogue: battery, capacity: 200, c_rate: 0.5}
      inverter: {catalogue: battery_inverter, capacity: {follows: battery, ratio: 0.5}}
