name: Stored runs
components:
  unit: {copies: 2, failure: {rate: 0.1}, repair: {rate: 0.5}}
  valve: {failure: {rate: 0.02}, repair: {after: {law: gamma, mean: 3, cv: 0.5}}}
system: {working: working(unit) >= 1 and working(valve)}
