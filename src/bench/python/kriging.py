"""Kriges the satellite temperatures of Heaton et al. (2019), and prints the scores, the time and the memory.

    python3 src/bench/python/kriging.py TRAIN TEST [OTHER_WHITTLE]

Both tables have the columns lon, lat and temp. Another whittle command, such as version 0.1.0's, is timed
beside it with one field of given parameters.
"""
import sys
import tempfile

from processes import together, whittle, whittle_command


def main(train: str, test: str, other: str = "") -> None:
    tables = ["krige", "--data", train, "--x", "lon", "--y", "lat", "--value", "temp", "--at", test]
    whittle("--version")  # Any build is over before the clock starts.
    run = whittle_command(*tables, *"--trend x --trend y --scales 2 --estimate".split())
    print(f"{run.seconds:.0f} s, {run.megabytes:.0f} MB, {run.json()['validation']}")
    if other:
        with tempfile.TemporaryDirectory() as folder:
            given = "--nu 1 --range 0.12 --sigma 3 --noise 0.1 --mean 44.5".split()
            peer = together([[other, *tables, *given, "--out", folder]], {})[0]
        print(f"{run.seconds / peer.seconds:.1f} times the other's {peer.seconds:.0f} s")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(*sys.argv[1:])
