"""Test hosts in network namespaces, on a private bridge whose links can be cut.

    @with_hosts
    def test_something(hosts):
        pc = hosts.add()
        hosts.graph.start("some.node", prefix=pc.prefix, rig=...)
        pc.cut(); pc.mend()

The test runs again in a child pytest with network, mount and process namespaces of its own. That child is
the control PC: `hosts.graph` is its probe, and what is started without a prefix runs there. No namespace
has a name or a route out, so runs cannot collide, and the kernel clears everything away however they end.
"""

import functools
import inspect
import os
import subprocess
import sys
from contextlib import contextmanager

import pytest

from tests.support import ROOT

_INSIDE = "WALKWAY_TEST_ISOLATED"
_UNSHARE = ["unshare", "--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"]
_DDS = {
    "ROS_DOMAIN_ID": "0",
    "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET",
    "ROS_STATIC_PEERS": "",
    "FASTDDS_BUILTIN_TRANSPORTS": "UDPv4",  # Shared memory would go around a cut link.
}


def _ip(*commands, prefix=()):
    subprocess.run([*prefix, "ip", "-batch", "-"], input="\n".join(commands), text=True, check=True)


def _bring_up(device, number, prefix=()):
    _ip(
        "link set lo up",
        f"address add 10.77.0.{number}/24 dev {device}",
        f"link set {device} up",
        f"route add 224.0.0.0/4 dev {device}",
        prefix=prefix,
    )


class Host:
    """A sensor PC. A command runs on it behind `prefix`."""

    def __init__(self, number):
        self._port = f"port{number}"
        self._holder = subprocess.Popen(
            ["unshare", "--net", "sh", "-c", "echo; exec cat"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self._holder.stdout.readline()
        self.prefix = ["nsenter", f"--net=/proc/{self._holder.pid}/ns/net"]
        _ip(
            f"link add {self._port} type veth peer name eth0 netns {self._holder.pid}",
            f"link set {self._port} master lab up",
        )
        _bring_up("eth0", number, self.prefix)

    def cut(self):
        _ip(f"link set {self._port} down")

    def mend(self):
        _ip(f"link set {self._port} up")

    def limit(self, mbit_s):
        """Slow down what the host sends."""
        bucket = ["tbf", "rate", f"{mbit_s}mbit", "burst", "100k", "limit", "1m"]
        command = [*self.prefix, "tc", "qdisc", "replace", "dev", "eth0", "root", *bucket]
        if subprocess.run(command, check=False).returncode:
            pytest.skip("this kernel cannot limit a link's rate")

    def close(self):
        self._holder.communicate()


class Hosts:
    def __init__(self, graph):
        self.graph, self.all = graph, []

    def add(self):
        self.all.append(Host(len(self.all) + 2))
        return self.all[-1]

    def small_disk(self, folder, size_bytes):
        """Mount a disk that only this test sees, or change its size."""
        options = f"size={size_bytes}" + ",remount" * folder.is_mount()
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["mount", "-t", "tmpfs", "-o", options, "tmpfs", folder], check=True)


@contextmanager
def _open_hosts(folder):
    from tests.support.graph import Graph

    # A bridge takes its ports' lowest address and their carrier, unless it has both of its own.
    _ip(
        "link add lab address 02:00:00:00:00:01 type bridge mcast_snooping 0",
        "link add spare type veth peer name spare_end",
        "link set spare master lab up",
        "link set spare_end up",
    )
    _bring_up("lab", 1)
    os.environ.update(_DDS)
    hosts = Hosts(Graph(folder, _DDS))
    try:
        yield hosts
    finally:
        hosts.graph.close()
        for host in hosts.all:
            host.close()


@functools.cache
def _refusal():
    trial = "ip link add lab type bridge && ip link add one type veth peer name two && nsenter --version"
    try:
        done = subprocess.run([*_UNSHARE, "sh", "-c", trial], capture_output=True, text=True, check=False)
    except OSError as error:
        return str(error)
    return (done.stderr.strip() or "refused") if done.returncode else ""


def _run_isolated(request, folder):
    if _refusal():
        pytest.skip(f"cannot make network namespaces: {_refusal()}")
    test = f"{request.node.path}::{request.node.name}"
    options = ["-q", "-s", "-p", "no:cacheprovider", f"--basetemp={folder / 'isolated'}"]
    done = subprocess.run(
        [*_UNSHARE, sys.executable, "-m", "pytest", *options, test],
        env=os.environ | {_INSIDE: "1", "PYTEST_ADDOPTS": ""},
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    print(done.stdout)
    if done.returncode:
        pytest.fail("failed on the test hosts; see the captured output", pytrace=False)
    if "1 passed" not in done.stdout:
        pytest.skip(done.stdout[-300:])


def with_hosts(test):
    """Give a test the argument `hosts`. Its other fixtures and parameters work as usual, except `graph`."""
    own = [name for name in inspect.signature(test).parameters if name != "hosts"]

    @functools.wraps(test)
    def wrapper(**fixtures):
        pytest.importorskip("rclpy", reason="ROS 2 is not installed")
        if _INSIDE not in os.environ:
            _run_isolated(fixtures["request"], fixtures["tmp_path"])
            return
        with _open_hosts(fixtures["tmp_path"]) as hosts:
            test(hosts=hosts, **{name: fixtures[name] for name in own})

    names = dict.fromkeys([*own, "request", "tmp_path"])
    wrapper.__signature__ = inspect.Signature(
        [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in names]
    )
    return pytest.mark.ros(wrapper)
