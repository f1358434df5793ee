<?xml version="1.0"?>
<package format="3">
  <name>walkway_bringup</name>
  <version>0.3.0</version>
  <description>Launch files, example rigs and the RViz layout.</description>
  <maintainer email="maintainers@kinect-walkway.example">kinect-walkway maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>rviz2</exec_depend>
  <exec_depend>walkway_pkg</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
