# After De Souza, Serra, Lozano and Reini, "Optimal operation and marginal costs in a complex polygeneration
# system including thermal energy storage and DHCN pipelines".
# Published: yearly electricity and heat demands (Table A1), the routes and losses of heat pipes (Table 6),
# the prices of electricity on a working day and of gas, and the boilers' efficiency.
# Synthetic: hourly shapes, cooling demands, pipe lengths (the loss at 5 % a km), the central unit's pipe, and
# all equipment and pipe costs that are not from `trigen catalogue`. The weather is that of Greensboro, USA.
# So the paper's design is not reproduced.
version: 1
name: Nine buildings and a central unit, with pipes to choose (after De Souza et al.)

weather: {file: "pvlib:723170TYA.CSV"}
time: {typical_days: 12, step_hours: 2}
finance: {discount_rate: 6 %, years: 20}
solver: {gap: 1 %, time_limit: 120}

tariffs:
  electricity:                   # one substation, behind which the buildings share
    buy:
      bands:
        - {hours: 09:00-20:00, price: 0.1533}
        - {hours: 08:00-24:00, price: 0.1450}
        - {price: 0.1169}
    sell: 0.05
    co2: 0.356
  gas: {buy: 0.085, co2: 0.202}

# Each building with a boiler and a chiller for its own peak: 12.1 MW at 100 EUR/kW and 2.3 MW at 230.
reference: {boiler_efficiency: 0.95, chiller_cop: 3, investment: 1740000}

buildings:
  town_hall:
    roof_m2: 200
    demand:
      electricity:
        model: electricity
        annual_kwh: 346.6 MWh
        noise: 0
        weekly_shape: &daytime [3, 3, 3, 3, 3, 3, 4, 7, 10, 10, 10, 10, 9, 9, 10, 10, 9, 7, 5, 4, 3, 3, 3, 3]
      heat: {model: space_heating, annual_kwh: 618.9 MWh}
      cooling: {model: space_cooling, annual_kwh: 150 MWh, setpoint_c: 20}
  theatre:
    roof_m2: 200
    demand:
      electricity:
        model: electricity
        annual_kwh: 852.2 MWh
        noise: 0
        weekly_shape: [3, 2, 2, 2, 2, 2, 2, 2, 3, 4, 4, 4, 4, 4, 5, 5, 6, 7, 9, 10, 10, 10, 9, 5]
      heat: {model: space_heating, annual_kwh: 947.7 MWh}
      cooling: {model: space_cooling, annual_kwh: 450 MWh, setpoint_c: 20}
  library:
    roof_m2: 200
    demand:
      electricity: {model: electricity, annual_kwh: 492.2 MWh, noise: 0, weekly_shape: *daytime}
      heat: {model: space_heating, annual_kwh: 523.8 MWh}
      cooling: {model: space_cooling, annual_kwh: 110 MWh, setpoint_c: 20}
  primary_school:
    roof_m2: 200
    demand:
      electricity: {model: electricity, annual_kwh: 73.8 MWh, noise: 0, weekly_shape: *daytime}
      heat: {model: space_heating, annual_kwh: 926.9 MWh}
  retirement_home:
    roof_m2: 200
    demand:
      electricity:
        model: electricity
        annual_kwh: 489.0 MWh
        noise: 0
        weekly_shape: &round_the_clock [6, 6, 6, 6, 6, 6, 7, 9, 10, 10, 10, 10, 10, 10, 10, 9, 9, 9, 8, 8, 8, 7, 7, 6]
      heat:                      # 637.4 MWh
        - {model: space_heating, annual_kwh: 510 MWh}
        - {model: hot_water, annual_kwh: 127.4 MWh}
      cooling: {model: space_cooling, annual_kwh: 170 MWh, setpoint_c: 20}
  museum:
    roof_m2: 200
    demand:
      electricity: {model: electricity, annual_kwh: 82.5 MWh, noise: 0, weekly_shape: *daytime}
      heat: {model: space_heating, annual_kwh: 387.3 MWh}
      cooling: {model: space_cooling, annual_kwh: 80 MWh, setpoint_c: 20}
  hospital:
    roof_m2: 200
    demand:
      electricity: {model: electricity, annual_kwh: 8840.2 MWh, noise: 0, weekly_shape: *round_the_clock}
      heat:                      # 23,992.2 MWh
        - {model: space_heating, annual_kwh: 11000 MWh, setpoint_c: 22}
        - {model: hot_water, annual_kwh: 12992.2 MWh, daily_shape: *round_the_clock}
      cooling: {model: space_cooling, annual_kwh: 1500 MWh, setpoint_c: 18}
  secondary_school:
    roof_m2: 200
    demand:
      electricity: {model: electricity, annual_kwh: 410.3 MWh, noise: 0, weekly_shape: *daytime}
      heat: {model: space_heating, annual_kwh: 3603.9 MWh}
  swimming_pool:
    roof_m2: 200
    demand:
      electricity: {model: electricity, annual_kwh: 126.2 MWh, noise: 0, weekly_shape: *daytime}
      heat:                      # 360.8 MWh
        - {model: space_heating, annual_kwh: 200 MWh}
        - {model: hot_water, annual_kwh: 160.8 MWh, daily_shape: *daytime}
  central: {roof_m2: 20000}      # land for collectors

superstructure:
  engine:
    type: chp
    electric_efficiency: 0.37
    thermal_efficiency: 0.50
    min_load: 0.5
    investment: 1200
    maintenance: 0.012
    lifetime: 15
    at:
      theatre: {capacity: {unit_size: 140, max_units: 2}, investment: 1400}
      hospital: {capacity: {unit_size: 200, max_units: 6}}
  central_engine: {catalogue: gas_engine, capacity: {unit_size: 1000, max_units: 2}, at: central}
  turbine:
    catalogue: microturbine
    capacity: {unit_size: 65, max_units: 2}
    at: [retirement_home, secondary_school]
  boiler: {type: boiler, efficiency: 0.95, investment: 100, maintenance: 0.001}
  heat_pump:
    type: heat_pump
    cop: {model: carnot, supply_temperature_c: 55}
    cooling_cop: 3
    capacity: {max: 630}
    investment: 500
    maintenance: {electricity: 0.001}
    lifetime: 15
    at: &buildings [town_hall, theatre, library, primary_school, retirement_home, museum, hospital,
                    secondary_school, swimming_pool]
  chiller:
    type: chiller
    cop: 3
    investment: 230
    lifetime: 15
    at: [town_hall, theatre, library, retirement_home, museum, hospital]
  absorber: {type: absorption_chiller, cop: 0.7, investment: 400, at: [theatre, hospital]}
  pv: {catalogue: pv_roof, at: *buildings}
  collectors: {catalogue: collectors_small, at: [retirement_home, hospital, swimming_pool]}
  solar_field: {catalogue: collectors_large, at: central}
  hot_tank:
    type: storage
    carrier: heat
    loss_per_hour: 2 %
    capacity: {max: 4000}
    investment: 15
    at: [town_hall, theatre, hospital, secondary_school]
  cold_tank:
    type: storage
    carrier: cooling
    loss_per_hour: 2 %
    capacity: {max: 4000}
    investment: 40
    at: [theatre, hospital]
  central_tank: {catalogue: hot_tank_large, capacity: {max: 100 MWh}, at: central}

networks:
  heat:
    loss_per_km: 5 %
    two_way: true
    capacity: {max: 2000}
    fixed_investment: 215        # per metre
    investment: 0.17             # per kW and metre
    lifetime: 40
    pipes:
      - {from: town_hall, to: theatre, length_m: 450}
      - {from: town_hall, to: retirement_home, length_m: 230}
      - {from: town_hall, to: museum, length_m: 200}
      - {from: theatre, to: library, length_m: 80}
      - {from: theatre, to: retirement_home, length_m: 250}
      - {from: theatre, to: museum, length_m: 260}
      - {from: library, to: primary_school, length_m: 200}
      - {from: primary_school, to: hospital, length_m: 1400}
      - {from: primary_school, to: secondary_school, length_m: 1400}  # 7 %; the table has 9 % the other way
      - {from: retirement_home, to: museum, length_m: 30}
      - {from: hospital, to: swimming_pool, length_m: 250}
      - {from: secondary_school, to: swimming_pool, length_m: 400}
      - {from: central, to: hospital, length_m: 300, two_way: false, capacity: {max: 6000}}
  cooling:
    loss_per_km: 3 %
    two_way: true
    capacity: {max: 600}
    fixed_investment: 215
    investment: 0.5
    lifetime: 40
    pipes:
      - {from: theatre, to: library, length_m: 80}
      - {from: theatre, to: retirement_home, length_m: 250}
      - {from: town_hall, to: museum, length_m: 200}
      - {from: retirement_home, to: museum, length_m: 30}
