name: loadable
channel:
  model: proakis-b
noise:
  snr_db: 12
equalizer:
  length: 7
fixed_point:
  coefficient_bits: 9
  target_bits: 6
  sample_bits: 9
detector:
  depth: 16
verilog:
  coefficients: loadable
golden:
  symbols: 300
