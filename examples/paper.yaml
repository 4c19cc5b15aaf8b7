# The channel of Venkataramani and Erden's paper, h[n] = exp(-n/2) for n = 0..8,
# shortened from 256 states to 4. The folder paper/ holds this spec's output.
channel:
  model: exponential
  decay: 0.5
  length: 9
noise:
  snr_db: 10
target:
  length: 3
equalizer:
  length: 21
golden:
  symbols: 2000 # a tenth of the default, to keep the committed vectors small
