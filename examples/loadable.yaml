# A core whose filter and branch table can be rewritten for another channel.
# The word lengths are given, to leave room for designs that need more than
# this one. `cse-gen image` makes the register image for a new channel.
channel:
  model: proakis-b
noise:
  snr_db: 12
equalizer:
  length: 11
fixed_point:
  coefficient_bits: 9
  target_bits: 6
  sample_bits: 9
detector:
  depth: 24
verilog:
  coefficients: loadable
golden:
  symbols: 4000
