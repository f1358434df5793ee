"""Real nodes in their own processes, watched from a probe node. Waits are on conditions, not on time."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import rclpy

from core_pkg.ros import qos
from core_pkg.ros.domain import private_domain
from core_pkg.ros.node import bare_node, make_executor


class Graph:
    def __init__(self, folder, domain):
        if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:  # As in a background job. Children inherit it.
            signal.signal(signal.SIGINT, signal.default_int_handler)
        self.folder = folder
        self.env = os.environ | domain | {"ROS_LOG_DIR": str(folder / "ros-log"), "OPENBLAS_NUM_THREADS": "1"}
        self.env.pop("PYTHONDONTWRITEBYTECODE", None)  # Or each of a hundred nodes compiles our source anew.
        self.context = rclpy.Context()
        self.context.init(domain_id=int(domain["ROS_DOMAIN_ID"]), initialize_logging=False)
        self.node = bare_node("probe", context=self.context)
        self.executor = make_executor(self.context)
        self.executor.add_node(self.node)
        self.logs = {}

    def start(self, module, prefix=(), env=None, **parameters):
        """Run a node's module with ROS parameters, optionally behind a command such as `ip netns exec`."""
        pairs = [word for key, value in parameters.items() for word in ("-p", f"{key}:={value}")]
        return self.spawn([*prefix, sys.executable, "-m", module, "--ros-args", *pairs], env)

    def spawn(self, command, env=None):
        path = self.folder / f"process-{len(self.logs)}.log"
        with path.open("w") as log:
            process = subprocess.Popen(
                list(map(str, command)),
                env=self.env | (env or {}),
                stdout=log,
                stderr=log,
                cwd=self.folder,
                start_new_session=True,
            )
        self.logs[process] = path
        return process

    def log(self, process):
        return self.logs[process].read_text()

    def interrupt(self, *processes):
        """Ctrl-C, which must end each process cleanly."""
        for process in processes:
            process.send_signal(signal.SIGINT)
        for process in processes:
            assert process.wait(30) == 0, self.log(process)
            assert "Traceback" not in self.log(process)

    def collect(self, kind, topic, profile=qos.RELIABLE):
        """A list that grows with every message."""
        received = []
        self.node.create_subscription(kind, topic, received.append, profile)
        return received

    def publisher(self, kind, topic, profile=qos.RELIABLE, listeners=0):
        publisher = self.node.create_publisher(kind, topic, profile)
        self.wait(lambda: publisher.get_subscription_count() >= listeners, f"listeners of {topic}")
        return publisher

    def call(self, kind, service, timeout_s=120, **request):
        client = self.node.create_client(kind, service)
        self.wait(client.service_is_ready, service)
        answer = client.call_async(kind.Request(**request))
        self.wait(answer.done, f"the answer of {service}", timeout_s)
        return answer.result()

    def wait(self, condition, what="", timeout_s=90):
        deadline = time.monotonic() + timeout_s
        while not (result := condition()):
            if time.monotonic() > deadline:
                logs = "\n".join(f"--- {p.args}\n{self.log(p)[-2000:]}" for p in self.logs)
                raise AssertionError(f"timed out waiting for {what or condition}\n{logs}")
            self.spin()
        return result

    def spin(self):
        self.executor.spin_once(timeout_sec=0.02)

    def close(self):
        running = [process for process in self.logs if process.poll() is None]
        for process in running:
            os.killpg(process.pid, signal.SIGTERM)  # `ros2 launch` would leave its nodes behind.
        for process in running:
            try:
                process.wait(15)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
        self.executor.shutdown()
        self.node.destroy_node()
        self.context.shutdown()


@contextmanager
def open_graph(folder):
    with private_domain() as domain:
        graph = Graph(folder, domain)
        try:
            yield graph
        finally:
            graph.close()
