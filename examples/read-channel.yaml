# A disk drive's read channel: perpendicular recording, where most of the noise is
# transition jitter. Recording papers give the SNR as 1/sigma^2, so the
# electronics' noise is given as sigma: 0.03 is about 30 dB.
channel:
  model: perpendicular
  density: 2
noise:
  sigma: 0.03
  jitter: 0.13
target:
  length: 3
equalizer:
  length: 15
detector:
  metric: pattern       # each pattern of bits has its own level, noise predictor and variance
  pattern_length: 5     # two bits longer than a branch; the survivors give those
  predictor_length: 2
  soft_bits: 5          # LLRs for the decoder
  depth: 24             # long runs of alternating bits take longer to decide than random data
golden:
  symbols: 4000
