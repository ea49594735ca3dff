#!/usr/bin/env python3
"""Run a copy of the SBML Test Suite's semantic cases, and list those that genlin does not pass."""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

INPUT_ERROR = 2


@dataclass
class Case:
    model: Path
    settings: dict[str, str]
    table: list[list[float]]

    @classmethod
    def read(cls, settings_file: Path) -> "Case":
        folder = settings_file.parent
        lines = settings_file.read_text().splitlines()
        pairs = (line.split(":", 1) for line in lines if ":" in line)
        settings = {key: value.strip() for key, value in pairs}
        rows = (folder / f"{folder.name}-results.csv").read_text().strip().splitlines()[1:]
        newest_level = max(folder.glob("*-sbml-l?v?.xml"))
        return cls(newest_level, settings, [[float(x) for x in row.split(",")] for row in rows])

    def names(self, key: str) -> list[str]:
        return self.settings.get(key, "").replace(",", " ").split()

    def recipe(self) -> dict[str, object]:
        start, duration = float(self.settings["start"]), float(self.settings["duration"])
        steps = len(self.table) - 1
        times = [start + duration * row / steps for row in range(steps + 1)]
        concentrations = self.names("concentration")
        columns = [f"[{x}]" if x in concentrations else x for x in self.names("variables")]
        return {"problem": {"file": str(self.model.resolve())}, "interval": [0, times[-1]],
                "rtol": 1e-9, "output": {"times": times, "variables": columns}}

    def accepts(self, value: float | None, truth: float) -> bool:
        if value is None or not math.isfinite(truth):  # JSON has null for both NaN and infinity
            return value is None and not math.isfinite(truth)
        allowed = float(self.settings["absolute"]) + float(self.settings["relative"]) * abs(truth)
        return abs(value - truth) <= allowed


def judge(program: str, case: Case) -> tuple[str, str]:
    with tempfile.TemporaryDirectory() as folder:
        recipe = Path(folder, "recipe.json")
        recipe.write_text(json.dumps(case.recipe()))
        run = subprocess.run([program, "run", recipe, "--json"], capture_output=True, text=True)
    if run.returncode != 0:
        return "refused" if run.returncode == INPUT_ERROR else "failed", run.stderr.strip()
    for values, truths in zip(json.loads(run.stdout)["trajectory"]["values"], case.table):
        for name, value, truth in zip(case.names("variables"), values, truths[1:]):
            if not case.accepts(value, truth):
                return "wrong", f"at t = {truths[0]}, {name} is {value} and should be {truth}"
    return "passed", ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the cases 00001, 00002, ...")
    parser.add_argument("--genlin", default="genlin", help="the program to test")
    arguments = parser.parse_args()
    # Flux balance cases have no duration.
    files = [file for file in sorted(arguments.folder.glob("*/*-settings.txt"))
             if any(line.startswith("duration") and line.split(":")[1].strip()
                    for line in file.read_text().splitlines())]
    if not files:
        parser.error(f"{arguments.folder} holds no time-course case")
    tally: Counter[str] = Counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = pool.map(lambda file: judge(arguments.genlin, Case.read(file)), files)
        for file, (verdict, reason) in zip(files, verdicts):
            tally[verdict] += 1
            if reason:
                print(file.parent.name, verdict, reason)
    print(", ".join(f"{count} {verdict}" for verdict, count in tally.most_common()))
    return int(tally["failed"] + tally["wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main())
