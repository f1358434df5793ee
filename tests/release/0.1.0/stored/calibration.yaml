format: 1
sensors:
  left:
    translation_m: [4.190036, 0.522024, 0.66]
    rotation_xyzw: [-0.45940442, -0.57838279, 0.52467595, 0.42324469]
    clock_offset_s: -0.0
  right:
    translation_m: [4.204712, -0.490559, 0.692249]
    rotation_xyzw: [-0.5551821, -0.46068625, 0.42587946, 0.54604734]
    clock_offset_s: -0.0
markers:
  1:
    translation_m: [2.4, 0.0, 0.0]
    rotation_xyzw: [0.0, 0.0, 0.70710678, 0.70710678]
    clock_offset_s: 0.0
method: simulated truth
