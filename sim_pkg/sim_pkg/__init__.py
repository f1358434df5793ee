"""A virtual walker, room and Kinect with known truth."""
