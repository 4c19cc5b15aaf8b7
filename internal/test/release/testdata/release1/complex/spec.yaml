name: radio
channel:
  taps: [0.8+0.2j, 0.45-0.35j, -0.1+0.25j, 0.08j]
signal: qpsk
noise:
  snr_db: 12
target:
  length: 2
equalizer:
  length: 7
golden:
  symbols: 300
