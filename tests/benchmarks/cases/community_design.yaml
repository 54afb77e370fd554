extends: ../../../scenarios/desouza_community.yaml
name: Nine buildings on 24 typical days, with units and pipes to choose
time: {typical_days: 24, step_hours: 1}
solver: {gap: 2 %, time_limit: 600}
