# A design from an oscilloscope's recording, whose clock is not the transmitter's.
# The recording is synthetic: prbs11 with a closed eye, at about 3.125 samples a
# symbol. The tool recovers the clock, and the summary lists what it corrected.
channel:
  symbol_rate: 16G
  capture:
    samples: data/scope.bin
    format: int8
    sample_rate: 50G
    symbols: prbs11
target:
  length: 3
golden:
  symbols: 4000
