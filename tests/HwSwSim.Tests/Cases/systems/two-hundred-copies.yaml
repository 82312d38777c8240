# A birth-death chain on the number down.
# expect: mtsf = 104.38420498
# expect: unavailability = 0.0500332547933
# expect: unreliability(50) = 0.334563231559
# solve: 1e-08
crews: {staff: 8}
components:
  node:
    copies: 200
    failure: {rate: 0.001}
    repair: {rate: 0.1, crew: staff}
system: {working: working(node) >= 196}
