# A perpendicular read channel with transition jitter. Recording papers give the
# SNR as 1/sigma^2, so the noise is given as sigma: 0.05 is about 26 dB.
channel:
  model: perpendicular
  density: 2.5
noise:
  sigma: 0.05
  jitter: 0.08
target:
  length: 3
equalizer:
  length: 15
golden:
  symbols: 4000
