# Two-unit cold standby, one repairer: 1/l + 1/(l (1 - g*(l))), and A = 1 / (g*(l) + l m).
# expect: mtsf = 305.87687057
# expect: unavailability = 0.0426898251583
# solve: 1e-07
crews: {fitter: 1}
components:
  server:
    copies: 2
    standby: {active: 1}
    failure: {rate: 0.02}
    repair: {after: {law: lognormal, mean: 12, cv: 1}, crew: fitter}
system: {working: working(server) >= 1}
