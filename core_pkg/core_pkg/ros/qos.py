"""Quality-of-service profiles."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# Skeletons and results: small, and none may be lost. The depth covers two seconds of frames.
RELIABLE = QoSProfile(depth=60)
# For subscribing to images and clouds, where only the newest matters. Drivers publish them as IMAGES.
SENSOR = QoSProfile(depth=2, reliability=ReliabilityPolicy.BEST_EFFORT)
IMAGES = QoSProfile(depth=30)  # A second, so that a busy recorder loses none.
# State that a late listener needs too.
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# For subscribing to /tf_static, which has many publishers.
TF_LISTENER = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
