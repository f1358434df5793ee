<?xml version="1.0" encoding="UTF-8"?>
<!-- These settings shorten a lab's start. -->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="walkway" is_default_profile="true">
    <rtps>
      <!-- ROS matches types by name, so no process needs their definitions. -->
      <propertiesPolicy>
        <properties>
          <property>
            <name>fastdds.type_propagation</name>
            <value>disabled</value>
          </property>
        </properties>
      </propertiesPolicy>
      <!-- Fast DDS announces a process before it listens, so a quick answer is lost. The other process is
           then found only by its own next announcement, which by default can be 3 s away. Announcing from
           another thread makes that rare, and announcing often at first makes it brief. -->
      <flow_controller_descriptor_list>
        <flow_controller_descriptor>
          <name>discovery</name>
        </flow_controller_descriptor>
      </flow_controller_descriptor_list>
      <builtin>
        <flow_controller_name>discovery</flow_controller_name>
        <discovery_config>
          <initialAnnouncements>
            <count>12</count>
            <period><nanosec>250000000</nanosec></period>
          </initialAnnouncements>
        </discovery_config>
      </builtin>
    </rtps>
  </participant>
</profiles>
