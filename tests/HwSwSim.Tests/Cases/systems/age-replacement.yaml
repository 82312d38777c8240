# Renewal-reward over one cycle.
# expect: reward(cost) = 3.83789092644
# expect: availability = 0.959296563357
# solve: 1e-07
components:
  bearing:
    states: {running: up, serviced: down, broken: down}
    transitions:
      - {from: running, to: broken, after: {law: weibull, shape: 3, scale: 100}, counter: breakdown}
      - {from: running, to: serviced, after: 50, counter: service}
      - {from: broken, to: running, after: {law: uniform, min: 5, max: 15}}
      - {from: serviced, to: running, after: 1}
rewards:
  cost: {per_event: {breakdown: 900, service: 100}}
