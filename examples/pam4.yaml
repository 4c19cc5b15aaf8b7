# Four levels on a short low-pass channel. The energy term in the branch table
# makes up for the symbols' unequal energy.
channel:
  taps: [0.15, 1, 0.55, 0.2, 0.08]
noise:
  snr_db: 19
signal: pam4
target:
  length: 2
equalizer:
  length: 13
golden:
  symbols: 4000
