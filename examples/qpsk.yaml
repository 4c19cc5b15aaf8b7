# QPSK on a complex multipath channel. Samples, taps and the target are pairs.
channel:
  taps: [0.8+0.2j, 0.45-0.35j, -0.1+0.25j, 0.08j]
noise:
  snr_db: 12
signal: qpsk
target:
  length: 2
equalizer:
  length: 11
golden:
  symbols: 4000
