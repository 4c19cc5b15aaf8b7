name: serial
channel:
  model: exponential
noise:
  snr_db: 10
equalizer:
  length: 11
golden:
  symbols: 300
