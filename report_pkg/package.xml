<?xml version="1.0"?>
<package format="3">
  <name>report_pkg</name>
  <version>0.3.0</version>
  <description>Agreement, group and change statistics; plots and reports.</description>
  <maintainer email="maintainers@kinect-walkway.example">kinect-walkway maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>core_pkg</exec_depend>
  <exec_depend>gait_pkg</exec_depend>
  <exec_depend>python3-jinja2</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
