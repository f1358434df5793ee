"""Whether a replay would mix with what running nodes publish, so that no listener could tell them apart."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from core_pkg import topics
from recording_pkg.bags import codec
from recording_pkg.bags.model import Topic
from recording_pkg.bags.playlist import RESULTS

Others = Mapping[str, Sequence[str]]  # The names of the other nodes that publish each topic.


def why_it_would_mix(played: Collection[Topic], others: Others) -> str | None:
    names = {topic.name for topic in played}
    skeletons = {topic.name for topic in played if topic.kind == codec.SKELETONS}
    feeds_fusion = bool(skeletons - {topics.FUSED_SKELETONS})
    feeds_gait = bool(skeletons) or any(topic.kind == codec.IMAGE for topic in played)

    if (feeds_gait or topics.CALIBRATION in names) and (sources := _live_sources(names, others)):
        return (
            f"live sensors are running ({_listed(sources)}), and their frames would mix with the bag's. "
            "Stop the lab, or use another ROS_DOMAIN_ID. `walkway run RIG --bag BAG` starts the nodes "
            "that a replay needs"
        )
    recomputed = [*RESULTS] if feeds_gait else []
    recomputed += [topics.FUSED_SKELETONS] if feeds_fusion else []
    if doubled := [name for name in recomputed if name in names and others.get(name)]:
        nodes = [node for name in doubled for node in others[name]]
        return (
            f"running nodes ({_listed(nodes)}) compute {_listed(doubled)} anew, and the recorded messages "
            "would mix with theirs. Leave those out of --topics, or stop the nodes"
        )
    return None


def replaces_calibration(played: Collection[Topic], others: Others) -> bool:
    return bool(others.get(topics.CALIBRATION)) and any(topic.name == topics.CALIBRATION for topic in played)


def _live_sources(played_names: Collection[str], others: Others) -> list[str]:
    """Our drivers, whatever their sensors' names, and anybody else on a sensor's topic of the bag."""
    return [
        node
        for name, nodes in others.items()
        if name.endswith("/skeletons") and name != topics.FUSED_SKELETONS
        for node in nodes
        if node.endswith("_driver") or name in played_names
    ]


def _listed(names: Sequence[str]) -> str:
    return ", ".join(sorted(set(names)))
