<?xml version="1.0"?>
<package format="3">
  <name>recording_pkg</name>
  <version>0.3.0</version>
  <description>Bags, replay, the recorder and the study folder.</description>
  <maintainer email="maintainers@kinect-walkway.example">kinect-walkway maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>core_pkg</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>formats_pkg</exec_depend>
  <exec_depend>msgs_pkg</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pil</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
