# Zhu and Pham (2019), Mathematics 7(11), 1049: hardware, software and their interaction,
# three independent processes of which any one fails the system.
format: 1
name: Zhu and Pham (2019)
horizon: 100

parameters:
  lambda: 0.006   # hardware: R = exp(-lambda t^beta)
  beta: 1.09
  a: 30           # software: faults in all,
  b: 0.001        #   the rate at which each shows,
  x: 10           #   and the time for which it has already run
  l1: 0.07        # hardware partly fails
  p1: 0.3         #   and that is detected
  p2: 0.2         #   and then recovered by software
  mu1: 0.05       # replacement after detection
  mu2: 0.06       # replacement after recovery
  l2: 0           # detected: execution aborts
  l3: 0           # detected: hardware fails outright
  l4: 0.02        # detected: software breaks the hardware
  l5: 0           # recovered: hardware fails outright
  l6: 0.01        # recovered: software breaks the hardware
  l7: 0           # undetected: hardware fails outright
  l8: 0.03        # undetected: software breaks the hardware
  l9: 0.04        # undetected: hardware breaks the software

components:
  hardware:
    failure: {after: {law: weibull, lambda: lambda, shape: beta}}
  software:
    failure: {rate: {growth: goel-okumoto, a: a, b: b, start: x}}
  interaction:
    # The paper's states 0, 1a, 1b and 1c. Its failed states 2a to 2d are the four causes.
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

measures:
  - reliability(10)
  - reliability(50)
  - mtsf
  - cause(hardware)
  - cause(software)
  - cause(sw_induced_hw)
  - cause(hw_induced_sw)

variants:
  # The 19 sets of the paper's table 1.
  base: {}
  l1-high: {l1: 0.7}
  l1-low: {l1: 0.01}
  l4-high: {l4: 0.1}
  l4-low: {l4: 0.01}
  l6-high: {l6: 0.1}
  l6-low: {l6: 0.001}
  l8-high: {l8: 0.3}
  l8-low: {l8: 0.01}
  l9-high: {l9: 0.4}
  l9-low: {l9: 0.01}
  mu1-high: {mu1: 0.5}
  mu1-low: {mu1: 0.005}
  mu2-high: {mu2: 0.6}
  mu2-low: {mu2: 0.006}
  p1-high: {p1: 0.8}
  p1-low: {p1: 0.03}
  p2-high: {p2: 0.8}
  p2-low: {p2: 0.05}
  # Figure 3.
  no-interaction: {l1: 0}
  # Figure 2. The paper does not give its parameters for the model of Teng et al. (2006).
  # We assume the same ones, with no hardware failure induced by software.
  teng: {l4: 0, l6: 0, l8: 0}
