# A scenario to start from: change it, then run `trigen optimize` again.
# Power is in kW, energy in kWh and prices per kWh; a value may also carry its unit, as "55 EUR/MWh" does below.
# All figures are synthetic. `trigen schema --markdown` lists every key.
version: 1
name: A hotel, designed on three typical days

time:
  steps: 12
  step_hours: 2
  periods:                       # the weight is how many days of the year each stands for
    - {name: winter, weight: 120}
    - {name: spring and autumn, weight: 155}
    - {name: summer, weight: 90}

finance: {discount_rate: 0.06, years: 20}

tariffs:
  electricity:
    buy:
      bands:                     # the first band that matches gives the price
        - {hours: 08:00-22:00, price: 0.21}
        - {price: 0.12}
    sell: 0.05
    co2: 0.25
  gas: {buy: 55 EUR/MWh, co2: 0.202}

buildings:
  hotel:
    demand:
      # A series is a number, a list or {file: loads.csv, column: heat}.
      # This list covers one day, and repeats.
      electricity: [110, 100, 105, 170, 210, 200, 195, 190, 215, 250, 230, 150]
      # These cover the three days, end to end.
      heat: [
        260, 270, 330, 560, 480, 380, 330, 340, 420, 500, 440, 320,
        90, 90, 130, 290, 220, 140, 110, 110, 170, 240, 200, 120,
        40, 35, 60, 160, 110, 70, 60, 60, 90, 140, 110, 60]
      cooling: [
        10, 10, 10, 15, 20, 25, 25, 25, 20, 20, 15, 10,
        20, 15, 15, 30, 60, 100, 130, 130, 100, 70, 45, 30,
        130, 110, 100, 150, 260, 380, 460, 480, 420, 330, 240, 170]

superstructure:
  # Existing plant has a fixed capacity and no investment.
  boiler: {type: boiler, efficiency: 0.92, capacity: 600}
  chiller: {type: chiller, cop: 3.5, capacity: 300}

  # trigen sizes the candidates, and may leave any of them out.
  engine:
    type: chp
    electric_efficiency: 0.35
    thermal_efficiency: 0.50
    capacity: {max: 400}
    investment: 1400
    maintenance: 0.015
    lifetime: 15
  absorber: {type: absorption_chiller, cop: 0.7, capacity: {max: 300}, investment: 350}
  heat_pump: {type: heat_pump, cop: 3.0, cooling_cop: 3.5, capacity: {max: 300}, investment: 600}
  hot_tank: {type: storage, carrier: heat, loss_per_hour: 0.01, capacity: {max: 2000}, investment: 30}
  cold_tank: {type: storage, carrier: cooling, loss_per_hour: 0.01, capacity: {max: 2000}, investment: 45}
  roof:
    type: pv
    capacity: {max: 80}
    investment: 950
    profile: [                   # kW per kWp
      0, 0, 0, 0, 0.12, 0.33, 0.36, 0.18, 0, 0, 0, 0,
      0, 0, 0, 0.06, 0.33, 0.55, 0.57, 0.37, 0.09, 0, 0, 0,
      0, 0, 0.02, 0.18, 0.48, 0.68, 0.70, 0.53, 0.23, 0.03, 0, 0]

variants:                        # trigen optimize --variant dear_gas
  dear_gas:
    tariffs: {gas: {buy: 0.11}}
  whole_engines:
    superstructure:
      engine: {capacity: {max: null, unit_size: 70, max_units: 4}, min_load: 0.5}
