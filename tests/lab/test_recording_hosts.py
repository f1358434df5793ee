"""The test hosts themselves: other tests mean nothing unless a cut link really is silent."""

import sys

from tests.support.hosts import with_hosts

TALKER = """
import itertools, time, rclpy
from std_msgs.msg import Int32
rclpy.init()
publisher = rclpy.create_node("talker").create_publisher(Int32, "/count", 1)
for count in itertools.count():
    publisher.publish(Int32(data=count))
    print(count, flush=True)
    time.sleep(0.02)
"""


@with_hosts
def test_a_cut_link_carries_nothing_until_it_is_mended(hosts):
    from std_msgs.msg import Int32

    graph, pc = hosts.graph, hosts.add()
    heard = graph.collect(Int32, "/count")
    talker = graph.spawn([*pc.prefix, sys.executable, "-c", TALKER])
    graph.wait(lambda: heard)

    def sent():
        return int(graph.log(talker).split()[-2]) if len(graph.log(talker).split()) > 1 else 0

    pc.cut()
    cut_at = sent() + 3
    graph.wait(lambda: sent() > cut_at + 25)
    assert heard[-1].data <= cut_at
    pc.mend()
    graph.wait(lambda: heard[-1].data > cut_at + 25)
