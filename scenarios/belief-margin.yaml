# A margin simulated from random inputs, and an FMEA scored item by item. Run it with
# `hwswsim belief`. The system and its scores are invented.
format: 1
name: Control loop deadline

inputs:                     # milliseconds
  deadline: 10
  conversion: {law: normal, mean: 2, sd: 0.2}
  computation: {law: lognormal, mean: 4, cv: 0.25}
  jitter: {law: uniform, min: -0.5, max: 0.5}
margin: (deadline - conversion - computation - jitter) / deadline

fmea:
  experts:
    hardware lead: {E111: 3, E112: 3, E121: 3, E122: 1, E123: 3, E131: 3, E211: 1, E221: 3, E311: 3, E321: 1, E322: 0, E411: 3, E421: 1, E431: 3}
    software lead: {E111: 3, E112: 1, E121: 3, E122: 0.6, E123: 3, E131: 1, E211: 3, E221: 1, E311: 3, E321: 1, E322: 0, E411: 3, E421: 1, E431: 1}

test:
  experts:
    hardware lead: {method: 0.9, execution: 0.95, results: 0.9}
    software lead: {method: 0.85, execution: 0.9, results: 0.85}
