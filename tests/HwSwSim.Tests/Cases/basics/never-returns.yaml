# The first state is left for good, so it is no regeneration point.
# expect: unavailability = 0.166666666667
# expect: availability(0) = 1
# solve: 1e-08
components:
  unit:
    states: {burn_in: up, serving: up, broken: down}
    transitions:
      - {from: burn_in, to: serving, after: 500}
      - {from: serving, to: broken, rate: 0.1}
      - {from: broken, to: serving, after: 2}
