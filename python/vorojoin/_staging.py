"""Makes an output appear whole or not at all."""

import contextlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path


def check_output(source: Path, output: Path, overwrite: bool) -> None:
    real_source, real_output = source.resolve(), output.resolve()
    if real_source.is_relative_to(real_output) or real_output.is_relative_to(real_source):
        raise ValueError(f"{output} overlaps the input {source}; write somewhere else")
    if not real_output.parent.is_dir():
        raise FileNotFoundError(f"{output.parent} is not a folder; make it first")
    if not output.exists():
        return
    if not overwrite:
        raise FileExistsError(f"{output} exists; overwrite=True replaces it")
    if not (output.is_dir() if source.is_dir() else output.is_file()):
        kind = "folder" if source.is_dir() else "file"
        raise FileExistsError(f"{output} exists and is not a {kind}; write somewhere else")
    for path in output.rglob("*"):
        is_marker = path.name.startswith("_") or path.suffix == ".crc"
        if path.is_file() and not is_marker and not _is_parquet(path):
            raise FileExistsError(f"{output} holds {path.name}, which is not Parquet; move it away")


def _is_parquet(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PAR1"


@contextlib.contextmanager
def staged(output: Path) -> Iterator[Path]:
    """Gives a path to write a file or folder at, which becomes `output` if nothing is raised."""
    output = output.resolve()
    with tempfile.TemporaryDirectory(prefix=f".{output.name}.", dir=output.parent) as scratch:
        draft, earlier = Path(scratch, "new"), Path(scratch, "earlier")
        yield draft
        try:
            if output.is_dir():
                output.rename(earlier)
            os.replace(draft, output)
        except BaseException:
            if earlier.exists() and not output.exists():
                earlier.rename(output)
            raise
