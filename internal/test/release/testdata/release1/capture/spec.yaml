name: capture
channel:
  capture:
    samples: capture.bin
    format: int8
    symbols: prbs15
equalizer:
  length: 11
golden:
  symbols: 300
