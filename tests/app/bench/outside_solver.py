"""An outside solver that copies the planted witness, or goes wrong in the way that it is told.

    outside_solver.py FOLDER MANNER INSTANCE SEED [SOLUTION]

It notes each call in FOLDER/journal, and waits for as long as FOLDER/hold-SEED exists.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

folder, manner, instance, seed = Path(sys.argv[1]), *sys.argv[2:5]
name = json.loads(Path(instance).read_bytes())["name"]
process_id = os.getpid()
if manner == "hang":
    process_id = subprocess.Popen([sys.executable, "-Sc", "import time; time.sleep(60)"]).pid
with (folder / "journal").open("a", encoding="utf-8") as journal:
    print(name, seed, process_id, file=journal)
give_up_s = time.monotonic() + 60
while (manner == "hang" or (folder / f"hold-{seed}").exists()) and time.monotonic() < give_up_s:
    time.sleep(0.02)

solution = (folder / "set" / "witnesses" / f"{name}.json").read_text(encoding="utf-8")
if manner == "crash" or (folder / "broken").exists():
    sys.exit("out of ideas")
elif manner == "garble":
    solution = solution[:200]
elif manner == "cheat":
    solution = solution.replace('"R1"', '"R2"')

if manner == "print":
    print(solution)
elif manner != "forget":
    Path(sys.argv[5]).write_text(solution, encoding="utf-8")
