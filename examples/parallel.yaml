# Eight symbols a clock by look-ahead, with the same output as at one.
channel:
  model: exponential
noise:
  snr_db: 12
equalizer:
  length: 11
fixed_point:
  input_bits: 6
detector:
  metric: correlation
verilog:
  symbols_per_clock: 8
golden:
  symbols: 4000
