<?xml version="1.0" encoding="UTF-8"?>
<!-- ROS matches types by name, so sending their definitions to every process only slows the lab's start. -->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="walkway" is_default_profile="true">
    <rtps>
      <propertiesPolicy>
        <properties>
          <property>
            <name>fastdds.type_propagation</name>
            <value>disabled</value>
          </property>
        </properties>
      </propertiesPolicy>
    </rtps>
  </participant>
</profiles>
