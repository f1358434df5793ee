# Müller et al. 2017: three pairs, 2.5 m apart along the walkway and 2 m across, turned 35° inwards.
# They see about 9 m, and the feet up to 8 m. Height, tilt and the markers' places are our choice.
format: 1
name: mueller
walkway: {length_m: 8.0, width_m: 1.0}

sensors:
  - {name: kinect1, backend: sim, position_m: [4.2, 1.0, 0.9], rpy_deg: [0, 6, -145]}
  - {name: kinect2, backend: sim, position_m: [4.2, -1.0, 0.9], rpy_deg: [0, 6, 145]}
  - {name: kinect3, backend: sim, position_m: [6.7, 1.0, 0.9], rpy_deg: [0, 6, -145]}
  - {name: kinect4, backend: sim, position_m: [6.7, -1.0, 0.9], rpy_deg: [0, 6, 145]}
  - {name: kinect5, backend: sim, position_m: [9.2, 1.0, 0.9], rpy_deg: [0, 6, -145]}
  - {name: kinect6, backend: sim, position_m: [9.2, -1.0, 0.9], rpy_deg: [0, 6, 145]}

markers:
  size_m: 0.4
  origin_position_m: [5.2, 0.0, 0.0]
  origin_rpy_deg: [0, 0, 90]

simulation:
  walker: {start_m: [-0.2, 0.0], distance_m: 10.2, speed_m_s: 1.2, cadence_steps_min: 110}
  tripod_error_m: 0.02
  tripod_error_deg: 1.0
  markers:
    - {id: 1, position_m: [5.2, 0.0, 0.0], rpy_deg: [0, 0, 90]}
    - {id: 2, position_m: [2.7, 0.0, 0.0], rpy_deg: [0, 0, 90]}
    - {id: 3, position_m: [1.9, 0.0, 0.0], rpy_deg: [0, 0, 80]}
    - {id: 4, position_m: [4.4, 0.0, 0.0], rpy_deg: [0, 0, 100]}
    - {id: 5, position_m: [7.4, 0.0, 0.0], rpy_deg: [0, 0, 90]}
  furniture:
    - {centre_m: [2.0, 2.2, 0.45], size_m: [1.2, 0.6, 0.9], yaw_deg: 10}
    - {centre_m: [3.4, -2.1, 0.25], size_m: [1.4, 0.45, 0.5], yaw_deg: -15}
    - {centre_m: [5.9, 2.1, 0.6], size_m: [0.6, 0.5, 1.2], yaw_deg: 30}
