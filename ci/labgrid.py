#!/usr/bin/env python3
"""Reserves a labgrid place, runs modrig on its serial port, and releases the place.

    ci/labgrid.py board=ddl04r -- ddl04r --shard 1/2 --json shard-1.json

The exit code is modrig's, or 3 if the farm fails. LG_COORDINATOR names the coordinator.
labgrid-client and modrig are taken from the PATH.
"""

import argparse
import ast
import re
import signal
import subprocess
import sys
import time
from contextlib import ExitStack

RIG_FAILED = 3
CLIENT_TIMEOUT = 120
SERIAL_PORT = re.compile(
    r"^Acquired resource .*/NetworkSerialPort/.*:\n((?: .*\n)+)", re.MULTILINE
)

signals: list[int] = []


class FarmError(Exception):
    """Why there is no port to run on."""


def start_client(*arguments: str) -> subprocess.Popen[str]:
    # In a session of its own, so that Ctrl-C cannot cut a change at the coordinator in half.
    return subprocess.Popen(
        ["labgrid-client", *arguments],
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def client(*arguments: str, timeout: float = CLIENT_TIMEOUT) -> str:
    """What labgrid-client prints. Of its commands, only `wait` gives way to a signal."""
    command = f"`labgrid-client {' '.join(arguments)}`"
    deadline = time.monotonic() + timeout
    with start_client(*arguments) as process:
        while time.monotonic() < deadline and not (signals and arguments[0] == "wait"):
            try:
                output, _ = process.communicate(timeout=0.1)
            except subprocess.TimeoutExpired:
                continue
            if process.returncode != 0:
                raise FarmError(f"{command} failed")
            return output
        process.kill()
    raise FarmError("interrupted" if signals else f"{command} took over {timeout:g} s")


def serial_port(place: str) -> str:
    """The exporter starts its server only once the place is acquired."""
    deadline = time.monotonic() + CLIENT_TIMEOUT
    while time.monotonic() < deadline and not signals:
        ports = SERIAL_PORT.findall(client("--place", place, "show"))
        if len(ports) != 1:
            raise FarmError(f"the place has {len(ports)} serial ports, and needs one")
        params = ast.literal_eval(ports[0].strip())["params"]
        if params["port"]:
            scheme = "tcp" if params.get("protocol") == "raw" else "rfc2217"
            host = f"[{params['host']}]" if ":" in params["host"] else params["host"]
            return f"{scheme}://{host}:{params['port']}"
        time.sleep(0.5)
    raise FarmError("interrupted" if signals else "the exporter did not open the port")


def run_modrig(arguments: list[str]) -> int:
    with subprocess.Popen(["modrig", "run", *arguments]) as modrig:
        while modrig.poll() is None and not signals:
            time.sleep(0.1)
        # On SIGTERM modrig puts the device back and writes its reports.
        modrig.terminate()
    return modrig.returncode if modrig.returncode >= 0 else RIG_FAILED


def run_on_farm(tags: list[str], wait: float, arguments: list[str]) -> int:
    with ExitStack() as undo:
        token = client("reserve", "--shell", *tags).strip().rpartition("=")[2]
        undo.callback(client, "cancel-reservation", token)
        print(f"waiting for a place with {' '.join(tags)}", flush=True)
        client("wait", token, timeout=wait)
        place = f"+{token}"
        acquired = client("--place", place, "acquire")
        undo.callback(client, "--place", place, "release")
        port = serial_port(place)
        print(f"{acquired.strip()}, at {port}", flush=True)
        return run_modrig([*arguments, "--port", port])


def main() -> int:
    parser = argparse.ArgumentParser(
        usage="%(prog)s [--wait SECONDS] KEY=VALUE... -- MODRIG_ARGUMENTS...",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("tags", nargs="+", help="tags of the place, or name=PLACE")
    parser.add_argument(
        "--wait", type=float, default=3600, help="seconds to wait for a place (3600)"
    )
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    options, arguments = parser.parse_args(words[:split]), words[split + 1 :]
    if not arguments:
        parser.error("give the arguments of `modrig run` after --")
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda received, _: signals.append(received))
    try:
        return run_on_farm(options.tags, options.wait, arguments)
    except (FarmError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return RIG_FAILED


if __name__ == "__main__":
    sys.exit(main())
