name: parallel
channel:
  taps: [0.2, 1, 0.7, 0.2]
noise:
  snr_db: 11
target:
  length: 2
equalizer:
  length: 7
fixed_point:
  input_bits: 6
detector:
  metric: correlation
verilog:
  symbols_per_clock: 4
golden:
  symbols: 300
