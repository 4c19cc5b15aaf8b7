# A made-up cable, for the Make and CMake examples beside this file.
channel:
  file: cable.txt
  kind: taps
noise:
  snr_db: 14
fixed_point:
  input_full_scale: 4
detector:
  metric: correlation
output:
  formats: [c]
