# Geerse et al. 2015: four sensors 0.75 m high and 0.5 m left of a 10 by 0.5 m walkway, the first at 4 m and
# then every 2.5 m, their fronts at 70° to the walkway. Tilt and the markers' places are our choice.
format: 1
name: geerse
walkway: {length_m: 10.0, width_m: 0.5}

sensors:
  - {name: kinect1, backend: sim, position_m: [4.0, 0.75, 0.75], rpy_deg: [0, 4, -160]}
  - {name: kinect2, backend: sim, position_m: [6.5, 0.75, 0.75], rpy_deg: [0, 4, -160]}
  - {name: kinect3, backend: sim, position_m: [9.0, 0.75, 0.75], rpy_deg: [0, 4, -160]}
  - {name: kinect4, backend: sim, position_m: [11.5, 0.75, 0.75], rpy_deg: [0, 4, -160]}

markers:
  size_m: 0.4
  origin_position_m: [7.4, 0.0, 0.0]
  origin_rpy_deg: [0, 0, 90]

simulation:
  walker: {start_m: [-0.2, 0.0], distance_m: 12.2, speed_m_s: 1.3, cadence_steps_min: 112}
  tripod_error_m: 0.02
  tripod_error_deg: 1.0
  markers:
    - {id: 1, position_m: [7.4, 0.0, 0.0], rpy_deg: [0, 0, 90]}
    - {id: 2, position_m: [2.5, 0.0, 0.0], rpy_deg: [0, 0, 90]}
    - {id: 3, position_m: [4.9, 0.0, 0.0], rpy_deg: [0, 0, 90]}
    # Upright on boards beside the walkway, facing the sensors.
    - {id: 4, position_m: [2.2, -0.8, 0.45], rpy_deg: [90, 0, 115]}
    - {id: 5, position_m: [4.7, -0.8, 0.45], rpy_deg: [90, 0, 115]}
    - {id: 6, position_m: [7.2, -0.8, 0.45], rpy_deg: [90, 0, 115]}
  furniture:
    - {centre_m: [2.3, -1.7, 0.45], size_m: [1.2, 0.6, 0.9], yaw_deg: 10}
    - {centre_m: [4.9, -1.6, 0.25], size_m: [1.0, 0.45, 0.5], yaw_deg: -15}
    - {centre_m: [7.6, -1.6, 0.6], size_m: [0.6, 0.5, 1.2], yaw_deg: 30}
