# A log-likelihood ratio with each decision, for a decoder that follows.
name: soft_output
channel:
  model: exponential
noise:
  snr_db: 8
detector:
  soft_bits: 6
golden:
  symbols: 4000
