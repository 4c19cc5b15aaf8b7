# A differential pair from its S-parameters, which are synthetic. The tool finds
# the port numbering and the sampling phase.
channel:
  file: data/backplane.s4p
  symbol_rate: 25 GBd
noise:
  snr_db: 14
target:
  length: 3
equalizer:
  length: 15
golden:
  symbols: 4000
