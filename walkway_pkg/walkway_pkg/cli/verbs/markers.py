"""Write calibration markers as a PDF to print at true size.

A marker that is larger than the paper comes in tiles: cut along the corner marks and join the edges.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from calibration_pkg.markers.printing import PAPERS_MM, write_pdf
from core_pkg import plugins
from core_pkg.marker_patterns import PATTERNS
from core_pkg.rig import Markers, load_rig
from core_pkg.schema import require


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, default=Path("markers.pdf"), help="default: markers.pdf")
    parser.add_argument("--rig", help="take the detector and the size from this rig")
    parser.add_argument(
        "--ids", type=int, nargs="+", default=range(1, 7), metavar="ID", help="default: 1 to 6"
    )
    parser.add_argument("--detector", type=str.lower, help="livescan3d (the default), aruco or a plugin")
    parser.add_argument("--size-m", type=float, help=f"width of the black shape; default: {Markers.size_m}")
    parser.add_argument(
        "--paper", type=str.lower, choices=[*PAPERS_MM, "fit"], default="a4", help="default: a4"
    )


def run(args: Namespace) -> int:
    require(args.out.suffix.lower() == ".pdf", f"{args.out}: the name must end in .pdf")
    settings = load_rig(args.rig).markers if args.rig else Markers()
    settings = settings if args.size_m is None else replace(settings, size_m=args.size_m)
    name = args.detector or settings.detector.lower()
    pattern = PATTERNS.get(name) or plugins.load("marker_detectors", name).pattern
    pages = write_pdf(args.out, pattern, args.ids, settings.size_m, args.paper)
    print(f"{args.out}: {pages} page{'s' * (pages > 1)}. Print at 100 % on matt paper, and check the ruler.")
    print(f"In the rig file: markers: {{detector: {name}, size_m: {settings.size_m:g}}}")
    return 0
