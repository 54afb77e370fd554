extends: year_dispatch.yaml
name: A year with two turbines on and off
superstructure:
  turbine: {capacity: {unit_size: 40, units: 2}, min_load: 0.5}
