# An 8-state MLSE for GSM bursts. The channel here only sets the word lengths:
# the receiver loads each burst's own.
channel:
  taps: [-0.4j, 0.8, 0.4j, 0.1]
noise:
  snr_db: 12
target:
  taps: [-0.4j, 0.8, 0.4j, 0.1]
equalizer:
  length: 1
  delay: 0
fixed_point:
  input_bits: 8
  coefficient_bits: 8
  target_bits: 7
  sample_bits: 8
detector:
  coefficients: loadable
  depth: 24
frame:
  head: [0, 0, 0]
  tail: [0, 0, 0]
output:
  formats: [go]
