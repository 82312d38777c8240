# A time/state-based failure, in Hu and Liu's sense: it needs both a stress over time and a
# state of the software. A surge latches a fault in a converter, and nothing shows until the
# calibration routine next reads it. A periodic reset clears the latch. The numbers are invented.
format: 1
name: Latched fault
time_unit: h
horizon: 8760

parameters:
  surge_rate: 1 / 500
  latching: 0.2        # the probability that a surge latches the fault
  use_rate: 1 / 72     # how often the routine starts
  use_time: 0.5        # and its mean length
  reset_rate: 1 / 24

components:
  converter:
    states: {sound: up, latched: degraded}
    transitions:
      - {from: latched, to: sound, rate: reset_rate}
  routine:
    states: {idle: up, reading: up}
    transitions:
      - {from: idle, to: reading, rate: use_rate, cause: read_after_latch}
      - {from: reading, to: idle, rate: 1 / use_time}

shocks:
  surge: {rate: surge_rate, hits: {converter: latched}, probability: latching, cause: latch_during_read}

system:
  working: not (converter.latched and routine.reading)

measures:
  - reliability(8760)
  - mtsf
  - cause(read_after_latch)

variants:
  no-reset: {reset_rate: 0}
  busy: {use_rate: 1}
