# Typical equipment. Each figure is a scenario key, with its source and any conversion.
# Money carries its unit, so that a scenario in another currency is refused. Fuels are on their lower heating
# value (LHV); an efficiency on the higher one (HHV) is multiplied by 1.108, a usual ratio for natural gas.
sources:
  dea: >-
    Danish Energy Agency, technology data for electricity and district heating, 2020 column, as kept in
    PyPSA/technology-data (inputs/technology_data_for_el_and_dh.xlsx, commit 634cdc1a5613).
  dea_2025: >-
    Danish Energy Agency, as compiled by PyPSA/technology-data (outputs/costs_2025.csv, commit 634cdc1a5613).
    Money is EUR of 2025.
  pypsa: >-
    PyPSA/technology-data (outputs/costs_2025.csv, commit 634cdc1a5613), from its older cost assumptions.
    Money is EUR of 2025.
  reopt: NREL, defaults of REopt.jl (commit 029db01dc17d, Apache-2.0). The year of its USD is not stated.
  ehdo: >-
    RWTH-EBC/EHDO, example defaults (plug_and_play_model/load_params.py, commit ada3a5283ba1, MIT).
    It cites no source and states no year, and its unit of investment is inferred.
  definition: What the entry is, not a measured figure.

equipment:
  gas_engine:
    type: chp
    description: Gas engine, 1 to 10 MW
    figures:
      electric_efficiency: {value: 0.47, source: dea, note: "Sheet 06, net"}
      thermal_efficiency: {value: 0.495, source: dea, note: 0.47 over a power-to-heat ratio of 0.95}
      min_load: {value: 0.5, source: dea}
      investment: {value: 950 EUR/kW, source: dea, note: EUR of 2015}
      fixed_maintenance: {value: 9.75 EUR/kW/year, source: dea, note: EUR of 2015}
      maintenance: {value: 5.4 EUR/MWh, source: dea, note: EUR of 2015}
      lifetime: {value: 25, source: dea}
  microturbine:
    type: chp
    description: Microturbine, 15 to 200 kW
    figures:
      electric_efficiency: {value: 0.30, source: dea, note: "Sheet 04, net"}
      thermal_efficiency: {value: 0.50, source: dea, note: 0.30 over a power-to-heat ratio of 0.6}
      min_load: {value: 0.4, source: dea}
      investment: {value: 1200 EUR/kW, source: dea, note: Year of the money not stated}
      maintenance: {value: 15 EUR/MWh, source: dea, note: Year of the money not stated}
      lifetime: {value: 15, source: dea}
  boiler_small:
    type: boiler
    description: Gas boiler for a dwelling
    figures:
      efficiency: {value: 0.975, source: dea_2025, note: "Sheet 202, yearly mean"}
      investment: {value: 407 EUR/kW, source: dea_2025}
      fixed_maintenance: {value: 26.9 EUR/kW/year, source: dea_2025, note: 6.62 % of the investment}
      lifetime: {value: 20, source: dea_2025}
  boiler_large:
    type: boiler
    description: Condensing gas boiler, district scale
    figures:
      efficiency: {value: 1.035, source: dea_2025, note: "Sheet 44, yearly mean; above 1 on the LHV"}
      investment: {value: 73.5 EUR/kW, source: dea_2025}
      fixed_maintenance: {value: 2.57 EUR/kW/year, source: dea_2025, note: 3.5 % of the investment}
      maintenance: {value: 1.4 EUR/MWh, source: dea_2025}
      lifetime: {value: 25, source: dea_2025}
  heat_pump_small:
    type: heat_pump
    description: Air-to-water heat pump for a building
    figures:
      cop: {value: 3.5, source: dea_2025, note: "Sheet 207.3, yearly mean with radiators"}
      investment: {value: 1196 EUR/kW, source: dea_2025}
      fixed_maintenance: {value: 35.6 EUR/kW/year, source: dea_2025, note: 2.98 % of the investment}
      lifetime: {value: 18, source: dea_2025}
  heat_pump_large:
    type: heat_pump
    description: Air-source heat pump, 3 MW
    figures:
      cop: {value: 3.15, source: dea_2025, note: "Sheet 40, name plate"}
      investment: {value: 1271 EUR/kW, source: dea_2025}
      fixed_maintenance: {value: 2.67 EUR/kW/year, source: dea_2025, note: 0.21 % of the investment}
      maintenance: {value: 2.93 EUR/MWh, source: dea_2025}
      lifetime: {value: 25, source: dea_2025}
  chiller:
    type: chiller
    description: Electric chiller
    figures:
      cop: {value: 5, source: ehdo}
      investment: {value: 600 EUR/kW, source: ehdo}
      fixed_maintenance: {value: 30 EUR/kW/year, source: ehdo, note: 5 % of the investment}
      lifetime: {value: 20, source: ehdo}
  absorption_chiller:
    type: absorption_chiller
    description: Absorption chiller
    figures:
      cop: {value: 0.6, source: ehdo}
      investment: {value: 750 EUR/kW, source: ehdo}
      fixed_maintenance: {value: 37.5 EUR/kW/year, source: ehdo, note: 5 % of the investment}
      lifetime: {value: 20, source: ehdo}
  pv_roof:
    type: pv
    description: PV on a commercial roof
    figures:
      investment: {value: 904 EUR/kW, source: dea_2025, note: "Sheet 22, per kW electric, taken as per kWp"}
      fixed_maintenance: {value: 12.3 EUR/kW/year, source: dea_2025, note: 1.36 % of the investment}
      lifetime: {value: 37.5, source: dea_2025}
  wind_onshore:
    type: wind
    description: Large onshore wind turbine
    figures:
      investment: {value: 1439 EUR/kW, source: dea_2025, note: Sheet 20}
      fixed_maintenance: {value: 17.8 EUR/kW/year, source: dea_2025, note: 1.23 % of the investment}
      maintenance: {value: 1.9 EUR/MWh, source: dea_2025}
      lifetime: {value: 28.5, source: dea_2025}
  collectors_small:
    type: solar_thermal
    description: Solar collectors on a roof
    figures:
      investment: {value: 361 EUR/m2, source: pypsa, note: Decentral solar thermal}
      fixed_maintenance: {value: 4.69 EUR/m2/year, source: pypsa, note: 1.3 % of the investment}
      lifetime: {value: 20, source: pypsa}
  collectors_large:
    type: solar_thermal
    description: Field of solar collectors
    figures:
      investment: {value: 187 EUR/m2, source: pypsa, note: Central solar thermal}
      fixed_maintenance: {value: 2.62 EUR/m2/year, source: pypsa, note: 1.4 % of the investment}
      lifetime: {value: 20, source: pypsa}
  hot_tank_small:
    type: storage
    description: Hot water tank for a dwelling
    figures:
      carrier: {value: heat, source: definition}
      loss_per_hour: {value: 2.1 %, source: dea_2025, note: Sheet 142}
      investment: {value: 528 EUR/kWh, source: dea_2025}
      fixed_maintenance: {value: 5.28 EUR/kWh/year, source: pypsa, note: 1 % of the investment}
      maintenance: {value: 1.09 EUR/MWh, source: dea_2025}
      lifetime: {value: 30, source: dea_2025}
  hot_tank_large:
    type: storage
    description: Hot water tank, district scale
    figures:
      carrier: {value: heat, source: definition}
      loss_per_hour: {value: 0.0077 %, source: dea_2025, note: Sheet 141}
      investment: {value: 3.82 EUR/kWh, source: dea_2025}
      fixed_maintenance: {value: 0.0382 EUR/kWh/year, source: dea_2025, note: 1 % of the investment}
      lifetime: {value: 40, source: dea_2025}
  battery:
    type: storage
    description: Battery, without its inverter's cost
    figures:
      carrier: {value: electricity, source: definition}
      charge_efficiency: {value: 0.948, source: reopt, note: "Rectifier 0.96, times the root of 0.975 for the cells"}
      discharge_efficiency: {value: 0.948, source: reopt, note: "Inverter 0.96, times the root of 0.975 for the cells"}
      investment: {value: 250 EUR/kWh, source: dea_2025}
      lifetime: {value: 22.5, source: dea_2025}
  battery_inverter:
    type: auxiliary
    description: Inverter-charger for a battery
    figures:
      investment: {value: 287 EUR/kW, source: dea_2025}
      fixed_maintenance: {value: 0.722 EUR/kW/year, source: dea_2025, note: 0.25 % of the investment}
      lifetime: {value: 10, source: dea_2025}

  gas_engine_small_us:
    type: chp
    description: Gas engine, 100 to 250 kW
    figures:
      electric_efficiency: {value: 0.346, source: reopt, note: "0.312 on the HHV, times 1.108"}
      thermal_efficiency: {value: 0.537, source: reopt, note: "0.485, taken to be on the HHV, times 1.108"}
      min_load: {value: 0.25, source: reopt}
      investment: {value: 3450 USD/kW, source: reopt, note: "Installed, at 250 kW"}
      maintenance: {value: 23.5 USD/MWh, source: reopt}
  gas_engine_medium_us:
    type: chp
    description: Gas engine, 500 to 1,000 kW
    figures:
      electric_efficiency: {value: 0.405, source: reopt, note: "0.3655 on the HHV, times 1.108"}
      thermal_efficiency: {value: 0.464, source: reopt, note: "0.419, taken to be on the HHV, times 1.108"}
      min_load: {value: 0.25, source: reopt}
      investment: {value: 2800 USD/kW, source: reopt, note: "Installed, at 1,000 kW"}
      maintenance: {value: 18.5 USD/MWh, source: reopt}
  microturbine_us:
    type: chp
    description: Microturbine, 65 to 200 kW
    figures:
      electric_efficiency: {value: 0.293, source: reopt, note: "0.2648 on the HHV, times 1.108"}
      thermal_efficiency: {value: 0.474, source: reopt, note: "0.4278, taken to be on the HHV, times 1.108"}
      min_load: {value: 0.3, source: reopt}
      investment: {value: 4400 USD/kW, source: reopt, note: "Installed, at 200 kW"}
      maintenance: {value: 15.5 USD/MWh, source: reopt}
  absorption_chiller_us:
    type: absorption_chiller
    description: Hot-water absorption chiller, 700 kW
    figures:
      cop: {value: 0.74, source: reopt, note: Its own use of electricity is left out}
      investment: {value: 576 USD/kW, source: reopt, note: "Installed, 2,027 USD per ton of 3.517 kW"}
      fixed_maintenance: {value: 10.2 USD/kW/year, source: reopt, note: 36 USD per ton}
  cold_tank_us:
    type: storage
    description: Chilled water tank, 7 to 13 C
    figures:
      carrier: {value: cooling, source: definition}
      loss_per_hour: {value: 0.04 %, source: reopt, note: "Of the capacity there, and of the content here"}
      investment: {value: 51 USD/kWh, source: reopt, note: "Installed, 1.50 USD per US gallon over 6.67 K"}
  pv_roof_us:
    type: pv
    description: PV on a roof, 100 to 2,000 kW
    figures:
      investment: {value: 1920 USD/kW, source: reopt, note: "Installed, from NREL's ATB 2024"}
      fixed_maintenance: {value: 20 USD/kW/year, source: reopt}
