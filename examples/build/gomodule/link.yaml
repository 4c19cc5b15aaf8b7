# A made-up cable, for the go:generate example beside this file.
channel:
  taps: [1, 0.6, 0.3, 0.1]
noise:
  snr_db: 14
output:
  formats: [go]
