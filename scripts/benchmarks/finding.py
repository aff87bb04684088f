"""Searching 200 generated charts for a complaint, as someone in a hurry would type it."""

import asyncio
import csv
import json
import os
import random
import tempfile
import time
from pathlib import Path
from statistics import median

from assistant.library.library import Library
from assistant.library.search import SearchIndex
from assistant.library.summaries import summaries_of
from assistant.logbook.store import Logbook
from assistant.tui.app import NextcheckApp
from assistant.tui.home.trees import Search
from scripts.benchmarks.measuring import NEXTCHECK, header, row, seconds, succeeded

CHARTS, SYMPTOMS, CAUSES = 200, 20, 5
_STATES = ("leaks", "overheats", "does not start", "vibrates", "stalls", "runs slowly", "is noisy")
_FAULTS = ("worn", "blocked", "loose", "cracked", "corroded", "out of adjustment")


def made_up_words(chance: random.Random, count: int) -> list[str]:
    syllables = [start + vowel for start in "bcdfghlmnprstv" for vowel in "aeiou"]
    words = {"".join(chance.choices(syllables, k=chance.randint(3, 4))) for _ in range(count)}
    return sorted(words)


def write_charts(folder: Path, chance: random.Random) -> list[tuple[str, str]]:
    """Returns each chart's name with one of its symptoms."""
    parts, samples = made_up_words(chance, 5000), []
    for number in range(CHARTS):
        name = f"machine-{number}"
        symptoms = [
            f"{' '.join(chance.sample(parts, 2)).capitalize()} {chance.choice(_STATES)}"
            for _ in range(SYMPTOMS)
        ]
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["Symptom", "Code", "Cause", "Check", "Remedy"])
            for place, symptom in enumerate(symptoms):
                for part in chance.sample(parts, CAUSES):
                    cause = f"{part} {chance.choice(_FAULTS)}"
                    writer.writerow([symptom, f"E{place}", cause, f"Look at the {part}", "Replace"])
        samples.append((name, chance.choice(symptoms)))
    return samples


def as_typed(symptom: str, chance: random.Random) -> list[str]:
    """With a typo, a plural, a word that matches nothing, and the words in any order."""
    first, second, *rest = symptom.lower().split()
    slip = chance.randrange(1, len(first) - 1)
    words = [first[:slip] + first[slip + 1 :], f"{second}s", *rest, "yesterday"]
    return chance.sample(words, len(words))


async def first_results(folder: Path, text: str) -> float:
    """From a complaint arriving on the home screen to its results being on show."""
    from textual.events import Paste

    app = NextcheckApp(Logbook(folder / "logbook.db"), Library([folder]))
    async with app.run_test() as pilot:
        await pilot.pause(1)
        began = time.perf_counter()
        app.post_message(Paste(text))
        while not (isinstance(app.screen, Search) and app.screen.is_mounted and app.screen.in_hand):
            await asyncio.sleep(0.002)
        return time.perf_counter() - began


def main(folder: Path) -> None:
    chance = random.Random(1)
    samples = write_charts(folder, chance)
    os.environ["NEXTCHECK_CACHE"] = str(folder / "cache")
    find = [*NEXTCHECK, "--trees", folder, "find", "--json"]
    header(f"{CHARTS} charts of {SYMPTOMS} symptoms and {SYMPTOMS * CAUSES} causes", "Measured")
    row("`find`, the first time", f"{succeeded([*find, 'leaks']).seconds:.1f} s")
    times, right = [], 0
    for name, symptom in samples[:40]:
        result = succeeded([*find, *as_typed(symptom, chance)])
        best = json.loads(result.output)[0]
        times.append(result.seconds)
        right += (best["tree"], best["label"]) == (name, symptom)
    row("`find` after that, median and worst", f"{median(times):.2f} s, {max(times):.2f} s")
    row("The symptom meant comes first", f"{right} of {len(times)}")
    text = " ".join(as_typed(samples[0][1], chance))
    row("Home screen, to the first results", f"{asyncio.run(first_results(folder, text)):.2f} s")
    index = SearchIndex(summaries_of(Library([folder])))
    row("Each further key", f"{seconds(lambda: index.find(text, {}), 9) * 1000:.0f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
