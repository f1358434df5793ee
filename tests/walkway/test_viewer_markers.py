import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from visualization_msgs.msg import Marker

from core_pkg.rig import load_rig
from walkway_pkg import coverage
from walkway_pkg.viewer import markers


def test_text_has_spaces_narrower_than_it_is_high():
    """RViz takes scale.x as the width of a space, and makes it over a metre wide when that is 0."""
    drawn = markers.sensors(coverage.views_of(load_rig("mueller")))
    texts = [marker for marker in drawn if marker.type == Marker.TEXT_VIEW_FACING]
    assert len(texts) == 6 and all(0 < text.scale.x < text.scale.z for text in texts)
