"""Two threads against one, and the parts of a join that no number of threads would shorten."""

from dataclasses import replace
from itertools import islice
from pathlib import Path

import inputs
from against_peers import ours, pickups_job, uniform_job
from measure import Contestant, Setup, print_table, race
from peers.job import Job


def row_for(name: str, setup: Setup, job: Job, rounds: int) -> list[str]:
    """The one serial stage that does real work only writes, so dd stands in for it."""
    one, two = (ours(setup, job, "-j", threads) for threads in "12")
    race([replace(one, times=[])], 1)
    blocks = Path(job.output).stat().st_size // 2**18
    zeros = setup.scratch / "zeros"
    few = setup.scratch / "few.csv"
    with open(job.points) as points:
        few.write_text("".join(islice(points, 100)))
    loading = ours(setup, replace(job, points=str(few), output=str(few.with_stem("few-out"))))
    copy = ["dd", "if=/dev/zero", f"of={zeros}", "bs=256K", f"count={blocks}"]
    writing = Contestant("writing", copy, zeros)
    race([one, two, loading, writing], rounds)
    zeros.unlink()
    Path(job.output).unlink()
    return [
        name,
        f"{one.seconds:.3f} s",
        f"{two.seconds:.3f} s",
        f"{one.seconds / two.seconds:.2f}×",
        *(f"{each.seconds / one.seconds:.0%}" for each in (loading, writing)),
    ]


def threads(setup: Setup) -> None:
    def pickups(copies: int) -> Job:
        return pickups_job(setup, inputs.pickups(setup.pickups, copies, setup.scratch))

    parcels = uniform_job(setup, inputs.parcels(1_000_000, setup.scratch), "parcel", 5_000_000)
    rows = [
        row_for("5,645,160 pickups × taxi zones", setup, pickups(10), 5 * setup.rounds),
        row_for("56,451,600 pickups × taxi zones", setup, pickups(100), setup.rounds),
        row_for("5,000,000 points × 1,000,000 parcels", setup, parcels, 5 * setup.rounds),
    ]
    header = ["Job", "One thread", "Two threads", "Gain", "The first 99 points alone", "Writing"]
    print_table("Threads", header, rows)
