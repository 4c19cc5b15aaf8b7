# Four levels and a half-symbol-spaced equalizer, from a scope's export of a
# step response, which is synthetic. The noise is in the file's millivolts.
channel:
  file: data/cable_step.csv
  kind: step
  symbol_rate: 26.5625 GBd
  oversampling: 2
noise:
  sigma: 28
signal: pam4
target:
  length: 2
equalizer:
  length: 16
golden:
  symbols: 4000
