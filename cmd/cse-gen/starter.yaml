# A cse-gen spec. Only the channel and a noise level are required; the other
# keys that are set have their defaults. Paths are relative to this file.
# `cse-gen schema` prints a JSON Schema with which an editor completes the keys.
version: 1
# name: link                  # of the package and the module; the default is this file's name

channel:                      # one of taps, model, file and capture
  taps: [1, 0.61, 0.37, 0.22] # the response to one symbol; a complex tap is 0.8+1.6j
  # model: lorentzian         # or exponential, perpendicular, proakis-a, proakis-b, proakis-c
  # density: 2.5
  # file: thru.s4p            # for text, CSV and .npy add kind: taps, pulse, impulse or step
  # symbol_rate: 25 GBd
  # capture:                  # brings its own noise, so remove the noise level
  #   samples: rx.bin
  #   format: int8
  #   symbols: prbs15         # or a file of bits, indices or levels
  oversampling: 1             # samples a symbol: 1 or 2

noise:
  snr_db: 12                  # channel energy over noise variance; or give sigma

signal: bpsk                  # or pam3, pam4, pam8, qpsk, 8psk, 16qam

target:
  # max_loss_db: 0.3          # picks the cheapest length, states and metric that lose at most this
  length: auto                # 3; each further tap multiplies all states by the alphabet's size
  method: min-ber             # or max-snr, monic, unit-energy, unit-tap, fixed, lossless, matched

equalizer:
  length: 21
  delay: auto

fixed_point:
  input_bits: 8               # of the ADC
  max_loss_db: 0.05           # what the automatic word lengths may cost together

detector:
  # states: 4                 # fewer than all: a long target's tail comes from each state's survivor
  # metric: euclidean         # correlation needs no multiplier; pattern suits jitter and optics
  soft_bits: 0                # 3 to 8 adds log-likelihood ratios
  # priors: true              # takes an LLR for each bit of a frame; needs soft_bits
  # coefficients: loadable    # a new filter and target at run time, in Go, C and Verilog
  # block_length: auto        # overlapping blocks, the cheap way to many symbols a clock

# frame:                      # the symbol indices that each frame starts and ends with
#   head: [0, 0, 0]
#   tail: [0, 0, 0]

verilog:
  symbols_per_clock: 1        # 2, 4, ... 64, or 128 with detector.block_length
  # coefficients: loadable    # in the Verilog alone
  # bus: axi-lite             # or apb, for a loadable core
  # framing: true             # tlast on both streams
  handshake: ready            # or valid: no back-pressure
  reset: sync                 # or async-low

output:
  formats: [go, verilog, c, coefficients, report]
