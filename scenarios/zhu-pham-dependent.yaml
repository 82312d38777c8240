# The system of zhu-pham.yaml with its three processes made dependent, which the paper leaves open.
# The couplings are our own illustration. With the variant 'independent' it is the paper's model.
format: 1
name: Zhu and Pham, dependent
horizon: 100

parameters:
  wear: 2                 # partly failed hardware ages this much faster,
  exposure: 1.5           #   and brings out software faults this much faster
  p1: 0.3                 # a partial failure is detected
  p2: 0.2                 #   and then recovered by software

components:
  hardware:
    failure:
      after: {law: weibull, lambda: 0.006, shape: 1.09}
      speed: if(degraded(interaction), wear, 1)
  software:
    failure:
      rate: {growth: goel-okumoto, a: 30, b: 0.001, start: 10}
      speed: if(degraded(interaction), exposure, 1)
  interaction:
    states: {full: up, detected: degraded, recovered: degraded, undetected: degraded, failed: down}
    transitions:
      - {from: full, to: {detected: p1 * (1 - p2), recovered: p1 * p2, undetected: 1 - p1}, rate: 0.07}
      - {from: detected, to: full, rate: 0.05}
      - {from: recovered, to: full, rate: 0.06}
      - {from: detected, to: failed, rate: 0.02, cause: sw_induced_hw}
      - {from: recovered, to: failed, rate: 0.01, cause: sw_induced_hw}
      - {from: undetected, to: failed, rate: 0.03, cause: sw_induced_hw}
      - {from: undetected, to: failed, rate: 0.04, cause: hw_induced_sw}

# No solver covers a Weibull clock coupled to a time-varying rate, so these are simulated.
# With wear: 1 the clock stands apart, and they are solved too.
measures:
  - reliability(10)
  - reliability(50)
  - mtsf
  - cause(hardware)
  - cause(software)

variants:
  software-only: {wear: 1}
  independent: {wear: 1, exposure: 1}
