format: 1
sensors:
  kinect1:
    translation_m: [4.159264, 0.958891, 0.915421]
    rotation_xyzw: [-0.35376459, -0.66748264, 0.58155621, 0.30184421]
    clock_offset_s: 0.00158
    residual_mm: 23.09
    position_sd_mm: 29.84
    rotation_sd_deg: 0.51
    clock_sd_ms: 4.0
  kinect2:
    translation_m: [4.20259, -1.023721, 0.893811]
    rotation_xyzw: [-0.66122846, -0.34725426, 0.29771839, 0.59460504]
    clock_offset_s: 0.0
    residual_mm: 25.17
    position_sd_mm: 32.44
    rotation_sd_deg: 0.55
    clock_sd_ms: 6.52
  kinect3:
    translation_m: [6.656066, 0.97021, 0.899191]
    rotation_xyzw: [-0.35707756, -0.66241464, 0.58224733, 0.30771822]
    clock_offset_s: -0.003879
    residual_mm: 22.44
    position_sd_mm: 50.6
    rotation_sd_deg: 0.78
    clock_sd_ms: 7.27
  kinect4:
    translation_m: [6.67406, -0.985995, 0.871684]
    rotation_xyzw: [-0.66149465, -0.35884915, 0.2992977, 0.58657736]
    clock_offset_s: -0.002908
    residual_mm: 24.23
    position_sd_mm: 50.76
    rotation_sd_deg: 0.78
    clock_sd_ms: 7.47
  kinect5:
    translation_m: [9.18135, 0.955432, 0.87262]
    rotation_xyzw: [-0.35525159, -0.64800044, 0.59713862, 0.31195706]
    clock_offset_s: 4.9e-05
    residual_mm: 25.41
    position_sd_mm: 84.56
    rotation_sd_deg: 1.01
    clock_sd_ms: 8.99
  kinect6:
    translation_m: [9.198218, -0.973551, 0.915734]
    rotation_xyzw: [-0.65281233, -0.34638751, 0.30907348, 0.59860282]
    clock_offset_s: 0.002435
    residual_mm: 24.71
    position_sd_mm: 84.86
    rotation_sd_deg: 1.01
    clock_sd_ms: 9.11
method: walker
created: '2026-12-24T19:49:03+00:00'
notes: ['the clocks were taken to agree within 0.6 s for sensor kinect1, kinect2, kinect3, kinect4, as strides look
    too alike to prove it; if they do not, the poses are whole strides out']
findings:
- {code: clocks_assumed, severity: caution, message: 'the clocks were taken to agree within 0.6 s for sensor kinect1,
    kinect2, kinect3, kinect4, as strides look too alike to prove it; if they do not, the poses are whole strides
    out', advice: 'Calibrate from more walks, or from one that wanders.'}
