# A transition that stays put counts the mean value function.
# expect: events(bug, 300) = 32.0340690611
# expect: events(wear, 300) = 15.319435314
# solve: 1e-07
components:
  box:
    states: {running: up}
    transitions:
      - {from: running, rate: {growth: delayed-s, a: 40, b: 0.01}, counter: bug}
      - {from: running, rate: {growth: power-law, lambda: 0.5, beta: 0.6}, counter: wear}   # unbounded at t = 0
