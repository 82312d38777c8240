# Alternating renewal: only the means matter in the long run.
# expect: unavailability = 0.0431376693935
# expect: failure_frequency = 0.00107844173484
# expect: life(0.1) = 406.509926473
# expect: mtsf(800) = 688.35836453
# solve: 1e-07
components:
  pump:
    failure: {after: {law: weibull, shape: 2.5, scale: 1000}}
    repair: {after: {law: lognormal, mean: 40, sd: 60}}
