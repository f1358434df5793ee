# An example for real hardware: four Kinect v2, each on its own Windows PC, and a control PC.
# Copy it to every PC and edit it. docs/lab.md explains each key. Untested on hardware.
#
#   walkway doctor lab.yaml --plan --draw plan.png    before the tripods go up
#   walkway doctor lab.yaml                           on each PC afterwards
format: 1
name: lab

# The walkway runs along x from the start line; y is to its left and z is up.
walkway: {length_m: 5.5, width_m: 1.0}

sensors:
  # Two pairs that face the walker from both sides. `position_m` and `rpy_deg` (roll, pitch down, yaw) are
  # the plan, which only the coverage check uses: measurements use the calibration.
  - name: near_left
    backend: pykinect2
    host: pc1
    position_m: [4.0, 1.0, 0.8]
    rpy_deg: [0, 5, -155]

  - name: near_right
    backend: pykinect2
    host: pc2
    position_m: [4.0, -1.0, 0.8]
    rpy_deg: [0, 5, 155]

  - name: far_left
    backend: pykinect2
    host: pc3
    position_m: [6.7, 1.0, 0.8]
    rpy_deg: [0, 5, -155]

  - name: far_right
    backend: pykinect2  # Or kinect-next, for the same sensor.
    host: pc4
    position_m: [6.7, -1.0, 0.8]
    rpy_deg: [0, 5, 155]
    settings:
      points_rate_hz: 2  # Fewer point clouds, for a slow link. docs/devices.md lists the settings.

  # An Azure Kinect or Orbbec Femto. Several can share a PC, and are then told apart by serial number.
  # - name: end
  #   backend: pykinect-azure
  #   host: control
  #   position_m: [7.5, 0.0, 0.8]
  #   rpy_deg: [0, 6, 180]
  #   settings: {serial: "000123456789", depth_mode: nfov_unbinned, tracker: gpu_cuda}

  # A camera whose own ROS 2 driver is running.
  # - name: side
  #   backend: ros_topics
  #   host: control
  #   settings: {namespace: /k4a}

markers:
  detector: livescan3d
  size_m: 0.4  # Measure the print.
  origin_id: 1
  origin_position_m: [2.5, 0.0, 0.0]  # Tape marker 1 here: it ties the calibration to the start line.
  origin_rpy_deg: [0, 0, 90]

fusion: {method: robust, deadline_s: 0.1}

recorder:
  spool: spool  # On each sensor PC.
  depth: false
  color: false  # Colour shows faces.

# On the control PC. Relative paths start from this file's folder.
calibration: calibration.yaml
study: study
