# The smallest hardware for the paper's channel: a 6-bit converter, and the
# correlation metric, which needs no multiplier in the trellis.
channel:
  model: exponential
noise:
  snr_db: 12
fixed_point:
  input_bits: 6
detector:
  metric: correlation
golden:
  symbols: 4000
