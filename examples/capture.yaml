# A design from recorded ADC codes. The recording is synthetic: prbs15 through
# a low-pass channel, inverted, on a DC level and in coloured noise. The first
# half trains the design, and the summary counts errors on the second.
channel:
  capture:
    samples: data/capture.bin
    format: int8
    symbols: prbs15
target:
  length: 3
golden:
  symbols: 4000
