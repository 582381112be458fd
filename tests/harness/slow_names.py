"""Host names that take as long to resolve as a test wants, in the C library of a child process."""

import subprocess
from pathlib import Path

from harness.processes import find_program


class SlowNames:
    """For a process started with `environment`, every name under `.test` is loopback. No query is ever sent."""

    def __init__(self, folder: Path) -> None:
        self._folder, library = folder, folder / "slow_names.so"
        folder.mkdir(parents=True)
        (folder / "asked").touch()
        source = Path(__file__).with_suffix(".c")
        subprocess.run([find_program("gcc", "gcc"), "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)
        self.environment = {"LD_PRELOAD": str(library), "SLOW_NAMES": str(folder)}

    def hold(self, *names: str) -> None:
        """Look-ups of these names do not return until they are released."""
        for name in names:
            (self._folder / name).touch()

    def release(self, *names: str) -> None:
        for name in names:
            (self._folder / name).unlink()

    def asked(self, *names: str) -> int:
        """How many look-ups of these names have begun."""
        return sum(name in names for name in (self._folder / "asked").read_text().split())
