name: Coin
components:
  part: {failure: {rate: 1}}
measures: [reliability(1)]
