# A 53.125 GBd pam4 link: a through path and three aggressors, all synthetic, with
# a transmitter, a CTLE that the tool sets, and the noise as a link budget states it.
channel:
  file: data/serdes_thru.s4p
  symbol_rate: 53.125 GBd
  far_end: [data/serdes_fext*.s4p]
  near_end: [data/serdes_next1.s4p]
  tx:
    amplitude: 0.4
    near_end_amplitude: 0.6
    ffe: [-0.15, 0.85]
    rise_time: 7.5ps
  rx:
    bandwidth: 0.75
    ctle: {gain_db: auto, low_gain_db: auto}
noise:
  density: 8.2e-9
  tx_snr_db: 33
  sampling_jitter: 0.01
signal: pam4
equalizer:
  length: 16
fixed_point:
  input_bits: 7
golden:
  symbols: 4000
