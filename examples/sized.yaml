# A dense read channel. The tool picks the cheapest target length, number of states
# and metric that stay within half a decibel of the full-length detector.
channel:
  model: lorentzian
  density: 2.5
noise:
  snr_db: 13
target:
  max_loss_db: 0.5
