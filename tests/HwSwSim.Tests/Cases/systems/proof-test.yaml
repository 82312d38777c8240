# A hidden failure, found by a periodic test unless the tester misses it.
# expect: unavailability = 0.0823393105861
# expect: unavailability(720) = 0.0134112251941
components:
  valve:
    states: {ready: up, stuck: down}
    transitions:
      - {from: ready, to: stuck, rate: 0.0002}
      - {from: stuck, to: {ready: 1 - 0.1, stuck: 0.1}, every: 720}
