format: 1
name: Format 1
time_unit: h
horizon: 100
parameters:
  lambda: 0.01
  swap: {law: erlang, stages: 1, mean: 4}
crews: {fitter: 1}
spares: {fan: {stock: 1, lead_time: {law: exponential, mean: 20}, counter: delivery}}
components:
  fan:
    copies: 2
    standby: {active: 1, dormancy: 0.5}
    failure: {rate: lambda, cause: hardware, common_cause: {beta: 0.1}}
    repair: {after: swap, crew: fitter, priority: 1, spare: fan, counter: visit}
  controller:
    states: {ok: up, limping: degraded, dead: down}
    start: ok
    transitions:
      - {from: ok, to: {limping: 0.9, dead: 0.1}, rate: 0.02, speed: 1 + down(fan)}
      - {from: [limping, dead], to: ok, after: swap, when: working(fan), memory: resume, renews: true}
shocks:
  surge: {rate: 1e-3, hits: {controller: dead}, probability: 0.3}
system: {working: working(fan) >= 1 and working(controller), degraded: degraded(controller)}
rewards:
  profit: {per_time: 100 * system.up, per_event: {visit: -40}}
measures: [reliability(100), mtsf, cause(hardware), availability, reward(profit)]
variants:
  hot: {lambda: 0.02}
uncertainty:
  lambda: {law: lognormal, median: 0.01, error_factor: 2}
claims:
  - {measure: mtsf, equals: 1 / lambda, tolerance: 0.01, source: a guess, expect: refuted, set: {lambda: 0.01}}
