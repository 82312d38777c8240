# Zhu and Pham (2019), equations 2 to 15.
# expect: reliability(10) = 0.606801366889
# expect: reliability(50) = 0.0371790265777
# expect: mtsf = 17.0307755985
# expect: cause(hardware) = 0.136203442748
# expect: cause(software) = 0.498404676679
# expect: cause(sw_induced_hw) = 0.177322530278
# expect: cause(hw_induced_sw) = 0.188069350295
# solve: 1e-07
parameters: {l1: 0.07, l2: 0, l3: 0, l4: 0.02, l5: 0, l6: 0.01, l7: 0, l8: 0.03, l9: 0.04, mu1: 0.05, mu2: 0.06, p1: 0.3, p2: 0.2}
components:
  hardware:
    failure: {after: {law: weibull, lambda: 0.006, shape: 1.09}}
  software:
    failure: {rate: {growth: goel-okumoto, a: 30, b: 0.001, start: 10}}
  interaction:
    states: {full: up, detected: degraded, recovered: degraded, undetected: degraded, failed: down}
    transitions:
      - {from: full, to: {detected: p1 * (1 - p2), recovered: p1 * p2, undetected: 1 - p1}, rate: l1}
      - {from: detected, to: full, rate: mu1}
      - {from: recovered, to: full, rate: mu2}
      - {from: detected, to: failed, rate: l2, cause: abort}
      - {from: detected, to: failed, rate: l3, cause: worn_out}
      - {from: recovered, to: failed, rate: l5, cause: worn_out}
      - {from: undetected, to: failed, rate: l7, cause: worn_out}
      - {from: detected, to: failed, rate: l4, cause: sw_induced_hw}
      - {from: recovered, to: failed, rate: l6, cause: sw_induced_hw}
      - {from: undetected, to: failed, rate: l8, cause: sw_induced_hw}
      - {from: undetected, to: failed, rate: l9, cause: hw_induced_sw}
