# Two simulated sensors on two PCs, with every section of a rig file.
format: 1
name: pair
walkway: {length_m: 3.0, width_m: 1.0}
sensors:
  - {name: left, backend: sim, position_m: [4.2, 0.5, 0.7], rpy_deg: [0, 4, -168]}
  - {name: right, backend: sim, host: pc1, position_m: [4.2, -0.5, 0.7], rpy_deg: [0, 4, 168]}
markers:
  detector: livescan3d
  refiner: guarded_icp
  size_m: 0.4
  origin_id: 1
  origin_position_m: [2.4, 0.0, 0.0]
  origin_rpy_deg: [0, 0, 90]
fusion: {method: robust, sensors: [left, right], deadline_s: 0.1}
gait: {detector: velocity, protocol_settings: {}}
recorder: {spool: spool, depth: false, color: false}
calibration: calibration.yaml
study: study
simulation:
  walker: {start_m: [-0.1, 0.0], distance_m: 5.6, speed_m_s: 1.0, cadence_steps_min: 108}
  tripod_error_m: 0.02
  tripod_error_deg: 1.0
  markers:
    - {id: 1, position_m: [2.4, 0.0, 0.0], rpy_deg: [0, 0, 90]}
  furniture:
    - {centre_m: [1.0, -1.7, 0.45], size_m: [1.2, 0.6, 0.9], yaw_deg: 10}
