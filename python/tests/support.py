"""What the tests of the Python package share. Workers import it too."""

import os
import subprocess
from pathlib import Path

import pandas as pd
import shapely
import vorojoin

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("VOROJOIN", ROOT / "build" / "vorojoin")).resolve()
SAMPLE_DATA = ROOT / "sample_data"
SHARED_DATA = ROOT.parent / "shared" / "data"

# Two that share a border, and one that overlaps both.
SQUARES = [shapely.box(0, 0, 2, 2), shapely.box(2, 0, 4, 2), shapely.box(1, 1, 3, 3)]
BOW_TIE = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])


def run_program(*words):
    """Returns its warnings, and raises its error as ValueError."""
    done = subprocess.run([BINARY, *map(str, words), "--quiet"], capture_output=True, text=True)
    assert done.returncode in (0, 1), done.stderr
    if done.returncode:
        raise ValueError(done.stderr)
    return done.stderr


def command_line_join(folder, points, zones, *options):
    """The rows of `vorojoin join`, for a frame of points."""
    points.to_csv(folder / "points.csv", index=False)
    output = folder / "joined.csv"
    run_program("join", folder / "points.csv", zones, "-o", output, "--overwrite", *options)
    return pd.read_csv(output)


def rows_of(frame):
    """The column names and then the values, whatever their types, with None for a missing one."""
    values = frame.astype(object).where(frame.notna(), None)
    return [list(frame.columns), *values.to_numpy().tolist()]


class LoggedZones(vorojoin.Zones):
    """Writes to a file which processes build it and which unpickle it."""

    def __init__(self, source, log):
        super().__init__(source)
        self.log = log
        self.record("built")

    def __setstate__(self, state):
        self.__dict__.update(state)
        self.record("unpickled")

    def record(self, event):
        with self.log.open("a") as log:
            print(event, os.getpid(), file=log)

    def processes_that(self, event):
        lines = [line.split() for line in self.log.read_text().splitlines()]
        return [int(process) for logged, process in lines if logged == event]
