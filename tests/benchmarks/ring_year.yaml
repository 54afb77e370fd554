# Catrini's ring of five buildings over every hour of a year, with synthetic loads.
extends: ../../scenarios/catrini2022_base.yaml
name: A year of the five-building ring
weather: {file: "pvlib:723170TYA.CSV"}
time: {start: 2025-01-01}
buildings:
  b1: {demand: {heat: {model: space_heating, annual_kwh: 1400000, setpoint_c: 18}}}
  b2: {demand: {heat: {model: space_heating, annual_kwh: 630000, setpoint_c: 18}}}
  b3: {demand: {heat: {model: space_heating, annual_kwh: 1000000, setpoint_c: 18}}}
  b4: {demand: {heat: {model: space_heating, annual_kwh: 420000, setpoint_c: 18}}}
  b5: {demand: {heat: {model: space_heating, annual_kwh: 2500000, setpoint_c: 18}}}
variants: null
expect: null
