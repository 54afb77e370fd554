extends: ../../../scenarios/pinto2023_zaragoza.yaml
name: An apartment block on typical days, with an engine that is sized and has a high minimum load
objective: cost
solver: {gap: 0.1 %, time_limit: 600}
superstructure:
  engine: {min_load: 0.4}
