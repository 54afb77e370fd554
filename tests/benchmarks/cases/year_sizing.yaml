extends: year_dispatch.yaml
name: Sizes chosen over a whole year
solver: {time_limit: 600}
superstructure:
  turbine: {capacity: {max: 300}, investment: 1300}
  heat_pump: {capacity: {max: 600}, investment: 600}
  pv: {capacity: {max: 400}}
  boiler: {capacity: {max: 1200}, investment: 80}
  chiller: {capacity: {max: 1000}, investment: 200}
  absorber: {capacity: {max: 400}, investment: 250}
  hot_tank: {capacity: {max: 5000}}
  cold_tank: {capacity: {max: 5000}, investment: 40}
