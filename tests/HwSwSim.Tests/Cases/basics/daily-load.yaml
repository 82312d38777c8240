# R(t) = exp(-integral of the rate).
# expect: reliability(6) = 0.82798939271
# expect: reliability(40) = 0.405298112208
# expect: mtsf = 46.7516653394
# solve: 1e-07
components:
  service:
    failure: {rate: 0.02 + 0.018 * sin(2 * pi * t / 24)}
