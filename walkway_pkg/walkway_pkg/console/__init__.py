"""The browser console. Review needs only Flask; `node` adds the running lab."""

from argparse import ArgumentParser, Namespace

DEFAULT_ADDRESS, DEFAULT_PORT = "127.0.0.1", 8750


def add_console_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("console")
    group.add_argument("--address", default=DEFAULT_ADDRESS, help="any other than loopback needs a token")
    group.add_argument("--port", type=int, default=DEFAULT_PORT, help="0 takes a free one")
    group.add_argument("--name", action="append", default=[], help="another host name to answer to")


def console_parameters(args: Namespace) -> dict[str, str]:
    return {"address": args.address, "port": str(args.port), "names": ",".join(args.name)}
