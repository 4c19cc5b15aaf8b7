name: soft_output
channel:
  taps: [1, 0.5, 0.1]
signal: pam4
noise:
  snr_db: 16
target:
  length: 2
equalizer:
  length: 7
detector:
  soft_bits: 6
golden:
  symbols: 300
