format: 1
sensors:
  left:
    translation_m: [4.190682, 0.52148, 0.658065]
    rotation_xyzw: [-0.45905741, -0.57846301, 0.52470375, 0.42347706]
    clock_offset_s: 0.0
    residual_mm: 0.65
    position_sd_mm: 4.89
    rotation_sd_deg: 0.11
  right:
    translation_m: [4.205515, -0.490754, 0.690097]
    rotation_xyzw: [-0.55494808, -0.46068311, 0.4259531, 0.54623041]
    clock_offset_s: 0.0
    residual_mm: 3.68
    position_sd_mm: 4.92
    rotation_sd_deg: 0.11
markers:
  1:
    translation_m: [2.4, -0.0, -0.000237]
    rotation_xyzw: [0.00053193, 0.00018122, 0.70710663, 0.70710671]
    clock_offset_s: 0.0
method: markers (livescan3d, guarded_icp)
created: '2026-12-24T19:48:31+00:00'
notes: [ICP took the gap between held-out surfaces from 3.3 to 1.5 mm]
