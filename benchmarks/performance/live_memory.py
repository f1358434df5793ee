"""An hour's frames through the live nodes, as fast as they take them."""

import time

from benchmarks.performance import Row
from benchmarks.performance.feed import feed
from sim_pkg.lab import simulate
from sim_pkg.walker import Walk, walk

HOUR_S = 3600
AHEAD_S = 0.5


def measure() -> list[Row]:
    resident_mb = []
    with feed(simulate("mueller", walk(Walk(distance_m=7.5, out_and_back=True, laps=4)))) as fed:
        lap_s = fed.schedule[-1][0] + 0.02
        for lap in range(int(HOUR_S / lap_s) + 1):
            for stamp_s, sensor, message in fed.schedule:
                fed.publish(lap * lap_s + stamp_s, sensor, message)
                while fed.fused and lap * lap_s + stamp_s > fed.fused[-1][1] + AHEAD_S:
                    fed.spin_until(time.monotonic() + 0.002)
                if not fed.fused:
                    fed.spin_until(time.monotonic() + 0.005)
            resident_mb.append(sum(node.memory_info().rss for node in fed.nodes) / 1e6)
    early_mb, late_mb = resident_mb[len(resident_mb) // 6], resident_mb[-1]
    return [
        Row(
            "An hour through the live nodes",
            "flat memory",
            f"{early_mb:.0f} MB after ten minutes, {late_mb:.0f} MB after sixty",
            late_mb < 1.02 * early_mb,
            f"Resident memory of the fusion and gait nodes together, over {len(fed.fused)} ticks and {len(fed.strikes)} "
            "strikes of six simulated sensors, sent as fast as fusion takes them.",
        )
    ]
