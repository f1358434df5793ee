<?xml version="1.0"?>
<package format="3">
  <name>walkway_pkg</name>
  <version>0.3.0</version>
  <description>The command line, the offline pipeline and the console.</description>
  <maintainer email="maintainers@kinect-walkway.example">kinect-walkway maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>builtin_interfaces</exec_depend>
  <exec_depend>calibration_pkg</exec_depend>
  <exec_depend>core_pkg</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>formats_pkg</exec_depend>
  <exec_depend>fusion_pkg</exec_depend>
  <exec_depend>gait_pkg</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>kinect_driver_pkg</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>msgs_pkg</exec_depend>
  <exec_depend>python3-flask</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pil</exec_depend>
  <exec_depend>python3-setproctitle</exec_depend>
  <exec_depend>python3-tqdm</exec_depend>
  <exec_depend>python3-waitress</exec_depend>
  <exec_depend>python3-werkzeug</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>recording_pkg</exec_depend>
  <exec_depend>report_pkg</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>sim_pkg</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
