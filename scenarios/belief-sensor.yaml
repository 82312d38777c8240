# Hu and Liu's case: temperature sensors with their software. Run it with `hwswsim belief`;
# --round gives the paper's rounded 0.7124. See docs/belief.md.
format: 1
name: Temperature sensing subsystem (Hu and Liu)

margin: 0.0254
aleatory_factor: 0.4538

fmea:
  experts:
    A: {modes: 0.7, causes: 0.8, effects: 0.7, improvements: 0.9}
    B: {modes: 0.8, causes: 0.8, effects: 0.7, improvements: 0.8}
    C: {modes: 0.7, causes: 0.7, effects: 0.6, improvements: 0.9}

test:
  experts:
    1: {method: 0.8, execution: 0.8, results: 0.9}
    2: {method: 0.8, execution: 0.7, results: 0.8}
    3: {method: 0.9, execution: 0.9, results: 0.9}
