cmake_minimum_required(VERSION 3.16)
project(walkway_bringup NONE)

find_package(ament_cmake REQUIRED)
install(DIRECTORY launch rigs rviz DESTINATION share/${PROJECT_NAME})
ament_package()
