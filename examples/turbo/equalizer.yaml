# A soft-in, soft-out equalizer for Proakis C. The target is the channel itself,
# so the noise stays white and the 16 states lose nothing.
channel:
  model: proakis-c
noise:
  snr_db: 6
target:
  taps: [0.227, 0.46, 0.688, 0.46, 0.227]
equalizer:
  length: 1
  delay: 0
  criterion: zero-forcing
fixed_point:
  target_bits: 7
  sample_bits: 8
detector:
  depth: 24
  soft_bits: 8
  priors: true
frame:
  tail: [0, 0, 0, 0]
output:
  formats: [go]
