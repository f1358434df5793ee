# The tests that need a full ROS install, in the official Jazzy image. This workflow has not been run yet.
name: jazzy

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  full-ros:
    runs-on: ubuntu-24.04
    container:
      image: ros:jazzy-ros-base
      options: --init --shm-size=1g  # The tests end process trees, and DDS uses shared memory.
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    env:
      DEBIAN_FRONTEND: noninteractive
      ROS_AUTOMATIC_DISCOVERY_RANGE: LOCALHOST
    steps:
      - uses: actions/checkout@v4

      - name: Install as docs/install.md says
        run: |
          apt-get update
          apt-get install -y --no-install-recommends python3-venv libusb-1.0-0 libgl1 libegl1 libgomp1 \
            ros-jazzy-tf-transformations python3-transforms3d
          rosdep update --rosdistro jazzy
          rosdep install --from-paths . --ignore-src --rosdistro jazzy -y
          python3 -m venv --system-site-packages /opt/walkway-env
          /opt/walkway-env/bin/pip install 'numpy<2' c3d mcap rosbags lz4 zstandard xlrd pysimdjson open3d \
            hypothesis psutil pytest-timeout pytest-xdist

      - name: Build
        run: |
          source /opt/ros/jazzy/setup.bash
          source /opt/walkway-env/bin/activate
          python -m colcon build

      - name: Test
        run: |
          source /opt/walkway-env/bin/activate
          source install/setup.bash
          # Without one of these, its tests would skip and the job would pass.
          python -c 'import launch_ros, message_filters, tf_transformations'
          # ROS's own pytest plugins would import every test file as a launch test.
          PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 python -m pytest -p pytest_timeout -p xdist.plugin \
            tests/lab/test_launch.py tests/driver/test_ros_topics.py tests/core/test_geometry.py
