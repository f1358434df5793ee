"""Another driver's topics. Only the live tests need message_filters."""

import sys
import time

import numpy as np
import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from sensor_msgs.msg import CameraInfo, Image
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import Marker, MarkerArray

from core_pkg import messages, topics
from core_pkg.driver import IMAGES
from core_pkg.errors import ConfigError, DeviceError
from core_pkg.pose import Pose
from core_pkg.rig import Rig, Sensor
from core_pkg.ros import convert, qos
from kinect_driver_pkg.backends.camera_messages import CameraMessages
from kinect_driver_pkg.settings import make_backend
from msgs_pkg.msg import Skeletons
from tests.driver import scene

LINK = convert.transform(Pose(translation_m=-scene.COLOR_SHIFT_M), "depth_link", "rgb_link", 0.0)
PICTURES = scene.depth_mm(), scene.rgb(), scene.body_index(5)  # The driver gives the body's id.


def azure_driver(stamp_s):
    """What the Azure driver publishes for one frame, by topic."""
    header, color_header = convert.header(stamp_s, "depth_link"), convert.header(stamp_s + 0.002, "rgb_link")
    markers = [Marker(header=header, id=500 + joint) for joint in range(32)]
    for marker, position_m in zip(markers, scene.azure_person()[0], strict=True):
        marker.pose.position.x, marker.pose.position.y, marker.pose.position.z = position_m
    return {
        "depth/image_raw": convert.image(PICTURES[0], header),
        "depth/camera_info": convert.camera_info(scene.DEPTH, header),
        "rgb/image_raw": convert.image(PICTURES[1], color_header),
        "rgb/camera_info": convert.camera_info(scene.COLOR, color_header),
        "body_index_map/image_raw": convert.image(PICTURES[2], header),
        "body_tracking_data": MarkerArray(markers=markers),
    }


def converted(sent, linked=True, rectified=frozenset()):
    depth, info, color, color_info, body_index, markers = sent.values()
    warnings = []
    camera = CameraMessages(True, rectified, warnings.append)
    camera.tree.add([LINK] * linked)
    camera.on_depth_info(info)
    camera.on_images("depth", depth, info)
    camera.on_images("color", depth, info, color, color_info)
    camera.on_images("body_index", body_index, info)
    camera.on_markers(markers)
    return camera.capture(camera.ticks.pop(IMAGES), IMAGES).developed(), warnings


def test_a_frames_messages_become_one_capture():
    capture, warnings = converted(azure_driver(7.0))
    assert (capture.stamp_s, capture.skeletons.body_ids.tolist(), warnings) == (7.0, [5], [])
    scene.check_person(capture.skeletons, states=False)
    scene.check_images(capture)


def test_body_ids_in_the_index_image_become_places_in_the_list_of_people():
    sent = azure_driver(7.0)
    header = sent["depth/image_raw"].header
    sent["body_tracking_data"].markers += [Marker(header=header, id=26_200 + joint) for joint in range(32)]
    pixels = np.full((424, 512), 255, np.uint8)
    pixels[0, :3] = 262 % 255, 5, 9  # No markers came for body 9.
    capture, _ = converted(sent | {"body_index_map/image_raw": convert.image(pixels, header)})
    assert capture.skeletons.body_ids.tolist() == [5, 262]
    assert capture.body_index[0, :4].tolist() == [1, 0, 255, 255]


def test_a_camera_that_stamps_everything_zero_loses_no_frame():
    camera, sent, stamps_s = CameraMessages(True, set(), pytest.fail), azure_driver(0.0), []
    for _ in range(10):
        camera.on_depth_info(sent["depth/camera_info"])
        camera.on_images("depth", sent["depth/image_raw"], sent["depth/camera_info"])
        camera.on_markers(sent["body_tracking_data"])
        capture = camera.capture(camera.ticks.pop({"depth"}), {"depth"})
        scene.check_person(capture.skeletons, states=False)
        stamps_s.append(capture.stamp_s)
    assert (np.diff(stamps_s) > 0).all() and camera.stamps.in_use


def test_an_empty_room_takes_the_cameras_stamp():
    capture, _ = converted(azure_driver(7.0) | {"body_tracking_data": MarkerArray()})
    assert capture.stamp_s == 7.0 and len(capture.skeletons.body_ids) == 0


def test_a_rectified_image_has_no_distortion():
    assert converted(azure_driver(7.0), rectified={"depth"})[0].depth_intrinsics.distortion == ()


def test_bad_images_cost_no_skeleton():
    sent = azure_driver(7.0)
    sent["body_index_map/image_raw"].encoding = "bayer_rggb8"
    capture, warnings = converted(sent, linked=False)
    assert capture.color_rgb is None and capture.body_index is None and capture.depth_mm is not None
    assert "does not link `depth_link` to `rgb_link`" in str(warnings) and "bayer" in str(warnings)
    scene.check_person(capture.skeletons, states=False)


def test_markers_in_another_frame_are_moved_or_refused():
    sent = azure_driver(7.0)
    for marker in sent["body_tracking_data"].markers:
        marker.header = convert.header(7.0, "rgb_link")
        marker.pose.position.x += scene.COLOR_SHIFT_M[0]
    scene.check_person(converted(sent)[0].skeletons, states=False)
    with pytest.raises(DeviceError, match="does not link the body markers"):
        converted(sent, linked=False)


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [({"namespace": "/k/"}, "its own topic"), ({"depth": "a b"}, "cannot name a topic")],
)
def test_wrong_topics_are_refused(settings, complaint):
    with pytest.raises(ConfigError, match=complaint):
        make_backend(Rig((Sensor("k", "ros_topics", settings=settings),)), "k")


def test_live_with_message_filters(graph):
    pytest.importorskip("message_filters")
    (graph.folder / "rig.yaml").write_text(
        "sensors: [{name: k, backend: ros_topics, settings: {namespace: cam}}]"
    )
    camera = {
        name: graph.publisher(type(m), f"/cam/{name}", qos.IMAGES) for name, m in azure_driver(0).items()
    }
    graph.publisher(TFMessage, topics.TF_STATIC, qos.LATCHED).publish(TFMessage(transforms=[LINK]))
    started_s = time.monotonic()

    def expose():
        for name, message in azure_driver(time.monotonic() - started_s).items():
            camera[name].publish(message)

    graph.node.create_timer(1 / 15, expose)
    frames = graph.collect(Skeletons, topics.skeletons("k"))
    driver = graph.start("kinect_driver_pkg.node", rig="rig.yaml", sensor="k")
    graph.wait(lambda: any(frame.people for frame in frames), "skeletons")
    assert camera["depth/image_raw"].get_subscription_count() == 0
    images = {kind: graph.collect(Image, topics.image("k", kind), qos.IMAGES) for kind in IMAGES}
    infos = graph.collect(CameraInfo, topics.camera_info("k", "color"), qos.IMAGES)
    graph.wait(lambda: all(images.values()) and infos, "images")
    scene.check_person(messages.to_frame(frames[-1]), states=False)
    assert abs(messages.seconds(frames[-1].header.stamp) - time.time()) < 60
    assert np.array_equal(messages.to_image(images["depth"][0]), PICTURES[0])
    scene.check_color(messages.to_image(images["color"][0]), messages.to_intrinsics(infos[0]))
    graph.interrupt(driver)


def test_doctor_recognises_the_azure_drivers_defaults(graph):
    pytest.importorskip("message_filters")
    (graph.folder / "rig.yaml").write_text("sensors: [{name: k, backend: ros_topics}]")
    infos = graph.publisher(CameraInfo, "/depth/camera_info", qos.IMAGES)
    stamps_s = iter(np.arange(1, 1000) / 5)
    graph.node.create_timer(
        1 / 5,
        lambda: infos.publish(convert.camera_info(scene.DEPTH, convert.header(next(stamps_s), "depth"))),
    )
    doctor = graph.spawn([sys.executable, "-m", "walkway_pkg", "doctor", "rig.yaml", "--listen", "0.2"])
    graph.wait(lambda: doctor.poll() is not None, "the doctor")
    for words in ("only 5 frames a second", "body tracking is off", "fps:=30", "body_tracking_enabled:=true"):
        assert words in graph.log(doctor)
