# A dense read channel. Four states with feedback along their survivors make about
# twenty times fewer errors than the four states of a three-tap target.
channel:
  model: lorentzian
  density: 3
noise:
  snr_db: 13.5
detector:
  states: 4
