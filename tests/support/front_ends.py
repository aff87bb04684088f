"""Playing one list of moves by command, in the UI or on a phone."""

from assistant.diagnosis.next_step import NextStep
from tests.support.web import taps


class ByCommand:
    def __init__(self, cli, clock):
        self.cli, self.clock, self.warnings = cli, clock, ""

    async def wait(self, minutes):
        self.clock.passes(minutes)

    async def move(self, name, word=""):
        if name in ("sure", "unsure"):
            assert ("kept as typed" if name == "sure" else "as assumed") in self.warnings
            return
        line = {
            "ok": f"record last {word} ok",
            "faulty": f"record last {word} faulty",
            "known": f"record last {word} ok --known",
            "close": f"close last --outcome {word}",
            "strategy": f"resume last --strategy {word}",
            "take_over": f"resume last --technician {word}",
            "come_back": f"resume last --technician {word}",
            "undo": "undo last",
            "note": "note last hot",
            "doubt": "recheck last",
            "correct": f"correct last #1 --time {word}",
        }.get(name, f"{name} last {word}")
        self.warnings = self.cli(*line.split(), "--db", "commands.db", "--json").err


class InTheUi:
    def __init__(self, user, clock):
        self.user, self.clock = user, clock

    async def wait(self, minutes):
        controller = self.user.app.screen.live.controller
        for _ in range(round(minutes * 2)):
            self.clock.passes(seconds=30)
            controller.tick()

    async def move(self, name, word=""):
        if name in ("sure", "unsure"):
            await self.user.sees("Was it all work?")
        elif name in ("ok", "faulty") and self.user.app.screen.in_hand != NextStep("check", word):
            await self.user.burst("slash", *word, "enter")
        keys = {
            "ok": ["o"],
            "faulty": ["f"],
            "known": ["a", *word, "enter", "o"],
            "recheck": ["d", *word, "enter"],
            "close": ["c", word[:1], "enter"],
            "repair": ["r", "enter", "l"],
            "verify": ["v", "y" if word == "fixed" else "n"],
            "correct": ["e", "tab", *word, "enter"],
            "take_over": ["escape", "enter", *word, "enter"],
            "note": ["n", *"hot", "enter"],
            "strategy": ["l"],
            "doubt": ["b"],
            "pause": ["p"],
            "resume": ["p"],
            "undo": ["u", "y"] if word else ["u"],
            "redo": ["U"],
            "reopen": ["R", "enter"],
            "come_back": ["escape", "shift+tab", "enter", *word, "enter"],
            "sure": ["y"],
            "unsure": ["e"],
        }[name]
        await self.user.burst(*keys)


class OnAPhone:
    def __init__(self, phone, clock):
        self.phone, self.clock = phone, clock

    async def wait(self, minutes):
        self.clock.passes(minutes)

    async def move(self, name, word=""):
        phone, item = self.phone, f"({word})"
        if name in ("ok", "faulty") and item not in phone.page.root.findtext(".//h1"):
            taps(phone, "Find a check", item)
        *first, last = {
            "ok": ["OK"],
            "faulty": ["Faulty"],
            "known": ["Already known", item, "Ruled out"],
            "recheck": ["Double-check a result", item, "Check it again"],
            "close": ["Defer or close", "Save"],
            "repair": ["Log the repair", "Save"],
            "verify": ["Yes, fixed" if word == "fixed" else "No, still failing"],
            "correct": ["Step 1", "Save"],
            "take_over": ["Home", "Arresting hook", "Resume"],
            "note": ["Note or photo", "Save"],
            "strategy": ["Plan ahead"],
            "doubt": ["Back to the doubt"],
            "pause": ["Pause"],
            "resume": ["Resume"],
            "undo": ["Undo", "Yes, withdraw it"] if word else ["Undo"],
            "redo": ["Redo"],
            "reopen": ["Handover", "Resume"],
            "come_back": ["Resume", "Resume"],
            "sure": ["Yes, keep"],
            "unsure": ["as assumed"],
        }[name]
        fields = {
            "close": {"outcome": word},
            "correct": {"time": word},
            "take_over": {"technician": word},
            "come_back": {"technician": word},
            "note": {"note": "hot"},
        }
        for words in first:
            phone.tap(words)
        phone.tap(last, **fields.get(name, {}))


async def play(moves, front_end):
    for move in moves:
        await (front_end.move(*move.split()) if isinstance(move, str) else front_end.wait(move))
