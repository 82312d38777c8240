# Goel-Okumoto alone never fails with probability exp(-a), so the mean time is infinite.
# expect: reliability(500) = 0.137171390978
# expect: cause(software) = 0.864664716763
# expect: mtsf = Infinity
# solve: 1e-07
components:
  software:
    failure: {rate: {growth: goel-okumoto, a: 2, b: 0.01}}
