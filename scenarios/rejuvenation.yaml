# Software that leaks until it crashes. A planned restart is short and a crash is long,
# but restarts that come too often cost more than they save. To find the best interval:
#   hwswsim sweep scenarios/rejuvenation.yaml --vary interval=log:24:2400:9 --by solve
format: 1
name: Software rejuvenation
time_unit: h
horizon: 2000

parameters:
  interval: 168           # of running, between planned restarts
  restart: 1 / 6
  recovery: {law: lognormal, mean: 4, cv: 1}

components:
  service:
    states: {fresh: up, leaking: degraded, exhausted: degraded, restarting: down, crashed: down}
    transitions:
      - {from: fresh, to: leaking, rate: 1 / 240}
      - {from: leaking, to: exhausted, rate: 1 / 240}
      - {from: exhausted, to: crashed, rate: 1 / 120, counter: crash}
      # One clock runs through all three working states.
      - {from: [fresh, leaking, exhausted], to: restarting, after: interval, counter: restart}
      - {from: restarting, to: fresh, after: restart}
      - {from: crashed, to: fresh, after: recovery}

rewards:
  cost: {per_time: 500 * service.restarting + 1000 * service.crashed}

measures:
  - unavailability
  - frequency(crash)
  - reward(cost)

variants:
  daily: {interval: 24}
  monthly: {interval: 720}
