"""Charts that nextcheck writes: they read back the same, and can be edited like any other."""

import csv
from pathlib import Path
from random import Random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from openpyxl.styles import Font

import assistant
from assistant.formats.files import write_tree
from assistant.model.validation import build_tree
from assistant.support.errors import RefusedError
from tests.support.tables import CHARTS, causes, said
from tests.support.trees import AWKWARD, EVERY_KEY, SAMPLES, tree_of

ENDINGS = [".csv", ".tsv", ".xlsx"]
WORDS = [
    *("Fuse blown", "fuse blown.", "Fuse-blown", "Noisy", "E01: No power", "No power (E02)"),
    *('See "Noisy"', "Same as E01", "同步带磨损", "同上", '"', "ditto", "n/a", "-", "none", "?"),
    *("1. Fuse 2. Relay", "a) Fuse", "• A\n• B", "Two\nLines", "A; B", "A, B", "12", "1.0", "1:30"),
    *("=1+1", "'=x", '="x"', "+5 V", "@a", "#N/A", "# note", "```", "_x000D_", "a\\b", "sep=;"),
    *(" padded ", "a\r\nb", "a\tb", "\x1b[2J", "\u202eab", "\xa0", "", "e\u0301", "é", "😀"),
    *('"Quoted"', 'a "b", c', '["x"]', '{"en": "x"}', "[1]", "WARNING: hot", "Total", "Page 2"),
    *("Checked by: A", "Symptom", "Possible cause", "(no symptom)", "TOP", "Times in hours (%)"),
    *("Format: nextcheck chart", "Title: x", "unknown", "Fuse (cont.)", "Fuse blown (cause)"),
]


def random_chart(random, words):
    """Each key is there with a chance of its chart's own, so that some charts are nearly plain."""
    chance = random.choice([0.03, 0.2, 0.6])
    solid = list(dict.fromkeys(word for word in words if word.strip()))

    def text():
        if random.random() > chance:
            return random.choice(words)
        tags = random.sample(["en", "zh", "pt-BR", "min", "no", "odd: tag"], random.randint(0, 3))
        return {tag: random.choice(words) for tag in tags}

    def share():
        return random.choice([0.0, 0.25, 1e-7, random.random()])

    def time():
        return random.choice(["5 min", "90 s", "20 s", "3 h", f"{random.random() + 0.01} h"])

    def some(**makers):
        return {key: make() for key, make in makers.items() if random.random() < chance}

    def few(pool):
        return lambda: random.sample(pool, random.randint(0, min(3, len(pool))))

    top, *ids = random.sample(solid, min(len(solid), random.randint(3, 10)))
    cut, former = random.randrange(len(ids) // 2 + 1), random.sample(solid, len(solid))
    symptoms, events = ids[:cut], ids[cut:]

    def check(name):
        label = random.choice([{"label": name}, {"label": name}, {"label": text()}, {}])
        return label | some(
            codes=few(solid),
            check_time=time,
            instructions=text,
            warning=text,
            reference=text,
            tools=lambda: [text() for _ in range(random.randint(1, 2))],
            estimated=few(["check_time", "miss", "label"]),
            miss=share,
            false_alarm=share,
            reading=lambda: {
                "unit": random.choice(["V", "", "C", *words[:2]]),
                **random.choice([{"min": -share()}, {"max": 1500}, {"min": -5, "max": share()}]),
            },
            not_while=few(ids),
            picture=lambda: random.choice(["a.png", "pictures/a b.JPG", "no ending", "-"]),
            formerly=lambda: [former.pop() for _ in range(min(len(former), 2))],
        )

    def event(name):
        likelihoods = [
            *({"probability": share()}, {"probability": 1}, {"rate": share()}, {"grade": "B"}),
            *({"fuzzy": [0, share(), 1]}, {"house": random.random() < 0.5}, {}),
            {"vague": {"outer": [0, 0.5, 1], "inner": [0.1, 0.5, 1], "truth": 1, "possibility": 1}},
        ]
        more = some(
            repair=text,
            part=text,
            checkable=bool,
            repair_time=time,
            repair_success=lambda: 0.9,
            part_cost=lambda: random.choice([0, 1500, 1.234]),
        )
        return check(name) | more | (random.choice(likelihoods) if chance > 0.1 else {})

    inputs = {name: random.sample(events, random.randint(1, len(events))) for name in symptoms}
    loose = [e for e in events if not any(e in own for own in inputs.values())]
    inputs[top] = list(dict.fromkeys([*symptoms, *loose, *events[: random.random() < chance]]))
    random.shuffle(inputs[top])
    gates = {
        name: check(name) | some(unlisted=share) | {"type": "or", "inputs": inputs[name]}
        for name in random.sample(list(inputs), len(inputs))
    }
    about = some(
        label=text,
        description=text,
        source=text,
        unlisted=share,
        strategy=lambda: "fastest-fix",
        estimated=few(["unlisted", "mission_time"]),
        default_check_time=time,
        default_miss=share,
        default_false_alarm=share,
        default_repair_time=time,
        default_repair_success=lambda: 0.5,
        verify_time=time,
    )
    about |= {"chart": random.random() < 0.8, "mission_time": time(), "labour_rate": 62.5}
    tables = {"gates": gates, "events": {name: event(name) for name in events}}
    return build_tree({**about, "top": top, **tables}, "random")


def through(tree, ending=".csv"):
    dropped = write_tree(tree, path := Path(f"another name{ending}"), "chart")
    return assistant.load(path), dropped


@settings(
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.integers(0, 10**9), st.lists(st.text(max_size=6), max_size=4), st.sampled_from(ENDINGS))
def test_any_chart_reads_back_the_same(seed, texts, ending):
    random = Random(seed)
    tree = random_chart(random, [*texts, *random.sample(WORDS, 14)])
    copy, dropped = through(tree, ending)
    assert (copy.document(), dropped) == (tree.document(), [])
    assert copy.content_hash == tree.content_hash


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize(
    "path",
    [AWKWARD, SAMPLES / "plant/compressor.xlsx", CHARTS / "compressor.csv", CHARTS / "fmea.xlsx"],
)
def test_samples_read_back_the_same(path, ending):
    copy, dropped = through(tree := assistant.load(path), ending)
    assert (copy.content_hash, dropped, copy.warnings) == (tree.content_hash, [], ())


@pytest.mark.parametrize("words", [*WORDS, "a\u2028"])
def test_any_words_in_any_place(words):
    name, texts = f"{words}." if not words.strip() else words, {"label": words, "warning": words}
    for symptom, cause in ((name, "A"), ("S", name)):
        gates = {
            "T": {"type": "or", "inputs": [symptom, "Loose"], **texts},
            symptom: {"type": "or", "inputs": [cause], **texts},
        }
        events = {cause: texts, "Loose": {}}
        tree = build_tree({"label": words, "top": "T", "gates": gates, "events": events}, "t")
        assert through(tree)[0].content_hash == tree.content_hash


def pump(**changes):
    def thing(label, **keys):
        return {"label": label, **keys}

    gates = {
        "TOP": thing("Pump", inputs=["Noisy", "NO_FLOW"]),
        "Noisy": thing("Noisy", inputs=["Bearing worn", "Air lock"], codes=["E1"]),
        "NO_FLOW": thing("No flow", inputs=["Air lock", "V1"], warning="Hot", unlisted=0.2),
    }
    events = {
        "Bearing worn": thing("Bearing worn", probability=0.1, formerly=["Bearing, siezed"]),
        "Air lock": thing("Air lock", probability=0.2, check_time="90 s", repair="Vent it."),
        "V1": thing("Valve shut", probability=0.3, estimated=["probability"]),
    }
    gates = {name: gate | {"type": "or"} for name, gate in gates.items()}
    about = {"label": "Pump", "top": "TOP", "chart": True, "unlisted": 0.05}
    return build_tree({**about, "gates": gates, "events": events, **changes}, "pump")


def written(tree):
    write_tree(tree, path := Path("pump.csv"), "chart")
    return path.read_text(encoding="utf-8-sig")


def edited(*changes, add="", tree=None):
    text = written(tree or pump())
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    Path("pump.csv").write_text(text + add, encoding="utf-8")
    return assistant.load("pump.csv")


def test_what_is_written():
    assert [line.rstrip(",") for line in written(pump()).splitlines()] == [
        "Pump",
        "Format: nextcheck chart",
        "Unlisted: 0.05",
        "",
        "Symptom,Fault code,Possible cause,How to check,Remedy,Check time (min),Likelihood,Part,"
        "Estimated,Formerly,Symptom warning,Symptom unlisted,Cause id,Symptom id",
        'Noisy,E1,Bearing worn,,,,0.1,,,"Bearing, siezed"',
        "Noisy,E1,Air lock,,Vent it.,1.5,0.2",
        "No flow,,Air lock,,Vent it.,1.5,0.2,,,,Hot,0.2,,NO_FLOW",
        "No flow,,Valve shut,,,,0.3,,likelihood,,Hot,0.2,V1,NO_FLOW",
    ]


def test_a_cause_that_reads_like_a_reference_stays_a_cause():
    tree = tree_of({"T": "or Noisy Hot", "Noisy": "or A", "Hot": "or 见Noisy"})
    assert through(tree)[0].inputs["Hot"] == ("见Noisy",)


def test_a_workbook_keeps_every_digit():
    tree = tree_of({"T": "or A B"}, {"A": 0.1 + 0.2})
    assert through(tree, ".xlsx")[0].events["A"].probability == 0.30000000000000004


def test_languages_have_a_column_each():
    events = pump().document()["events"]
    for name, words in zip(events, ("轴承磨损", "气锁", "阀门关闭"), strict=True):
        events[name]["label"] = {"en": events[name]["label"], "zh": words}
    text = written(pump(events=events))
    assert "Fault code,Possible cause (en),Possible cause (zh),How" in text
    assert "Noisy,E1,Air lock,气锁," in text


def test_rewording_changes_an_id_only_where_the_words_are_the_id():
    tree = edited("Bearing worn", "Bearing dry.", "Valve shut", "Valve closed")
    assert causes(tree) == {"Noisy": ["Bearing dry", "Air lock"], "NO_FLOW": ["Air lock", "V1"]}
    assert tree.events["Bearing dry"].formerly == ("Bearing, siezed",)
    assert (tree.label_of("V1"), tree.warnings) == ("Valve closed", ())


def test_rows_are_added_as_in_any_chart():
    rows = [
        ",,Pipe blocked,Look,Rod it,~5,high",
        "noisy,,valve shut",
        'E9: Hot,,"1. Fan off\n2. Dirt",,"1. Start\n2. Wipe"',
        ',,See "Noisy"',
    ]
    tree = edited(add="\n".join(rows))
    assert causes(tree) == {
        "Noisy": ["Bearing worn", "Air lock", "V1"],
        "NO_FLOW": ["Air lock", "V1", "Pipe blocked"],
        "E9: Hot": ["Fan off", "Dirt", "Bearing worn", "Air lock", "V1"],
    }
    pipe, dirt = tree.events["Pipe blocked"], tree.events["Dirt"]
    assert (pipe.probability, pipe.estimated) == (0.01, ("check_time", "probability"))
    assert (dirt.repair, dirt.probability) == ("Wipe", pytest.approx(0.15))
    assert tree.gates["E9: Hot"].codes == ("E9",)
    assert "median" in said(tree)


def test_a_copied_row_is_a_new_cause():
    rows = 'No flow,,Pipe split,,,,0.4,,,"Bearing, siezed",Hot,0.2,V1,NO_FLOW\n'
    tree = edited(add=rows)
    assert causes(tree)["NO_FLOW"] == ["Air lock", "V1", "Pipe split"]
    assert (tree.events["V1"].probability, tree.events["Pipe split"].formerly) == (0.3, ())
    assert "the id 'V1' is taken" in said(tree) and "was formerly" in said(tree)


def test_figures_are_changed():
    tree = edited(",0.1,", ",2%,", "Unlisted: 0.05", "Unlisted: 30%\nVerify time: 5 min")
    assert (tree.events["Bearing worn"].probability, tree.unlisted) == (0.02, 0.3)
    assert (tree.verify_time * 60, tree.warnings) == (5, ())
    assert "another check time" in said(edited("1.5", "1"))
    marked = edited(",likelihood,", ",Check time; PROBABILITY.,")
    assert marked.events["V1"].estimated == ("check_time", "probability")
    assert "'roughly' names no column" in said(edited(",likelihood,", ",roughly,"))
    assert "column G (Likelihood)" in said(edited(",0.1,", ",7,"))


def test_any_row_can_go_without_taking_anything_else_along():
    tree = edited("No flow,,Air lock,,Vent it.,1.5,0.2,,,,Hot,0.2,,NO_FLOW\n", "")
    assert (tree.gates["NO_FLOW"].warning, tree.gates["NO_FLOW"].inputs) == ("Hot", ("V1",))
    tree = edited("Noisy,E1,Air lock,,Vent it.,1.5,0.2,,,,,,,\n", "")
    assert (tree.events["Air lock"], tree.warnings) == (pump().events["Air lock"], ())


def test_an_unused_column_can_go():
    rows = csv.reader(written(tree := assistant.load(CHARTS / "washer-times.csv")).splitlines())
    with Path("less.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(row[:7] + row[8:] for row in rows)
    assert assistant.load("less.csv").content_hash == tree.content_hash


def test_a_new_row_follows_the_one_above_in_a_numbered_chart():
    tree = pump(events=dict(reversed(pump().document()["events"].items())))
    tree = edited("Noisy,E1,Air lock", "Noisy,,Loose foot,,,,0.1\nNoisy,E1,Air lock", tree=tree)
    assert list(tree.events) == ["V1", "Air lock", "Bearing worn", "Loose foot"]


def test_without_its_mark_it_is_an_ordinary_chart():
    tree = edited("Format: nextcheck chart", "")
    assert list(tree.events) == ["Bearing worn", "Air lock", "Valve shut"]
    assert "'Cause id'" in said(tree)


def test_the_workbook_is_laid_out_for_editing():
    write_tree(pump(), Path("pump.xlsx"), "chart")
    sheet = load_workbook("pump.xlsx").active
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A6", "A5:N9")
    assert sheet["A5"].font.bold and sheet["D6"].alignment.wrap_text
    assert (sheet["F7"].value, sheet["G7"].value) == (1.5, 0.2)


def test_a_struck_row_is_left_out():
    write_tree(pump(), Path("pump.xlsx"), "chart")
    book = load_workbook("pump.xlsx")
    book.active["C6"].font = Font(strike=True)
    book.save("pump.xlsx")
    assert causes(tree := assistant.load("pump.xlsx"))["Noisy"] == ["Air lock"]
    assert "row 6: struck through" in said(tree)


def test_what_is_not_held_is_listed():
    copy, dropped = through(assistant.load(EVERY_KEY))
    assert dropped == ["dropped: tests (2), units (1), access (1)"]
    assert copy.events["PUMP"].not_while == ("NO_POWER",)
    long = tree_of({"T": "or A B"}, {"A": {"instructions": "x" * 40_000}})
    assert through(long, ".xlsx")[1] == ["reads back differently: instructions of 'A'"]


@pytest.mark.parametrize(
    ("gates", "reason"),
    [
        ({"T": "or G A", "G": "and B C"}, "the gate 'G' is 'and', not 'or'"),
        ({"T": "or G", "G": "or H A", "H": "or B"}, "'G' has the gate 'H' among its causes"),
    ],
)
def test_a_tree_that_is_no_chart_is_refused(gates, reason):
    with pytest.raises(RefusedError, match=reason):
        write_tree(tree_of(gates), Path("no.xlsx"), "chart")
    assert not Path("no.xlsx").exists()


def test_convert_takes_a_shape(cli):
    chart = str(CHARTS / "compressor.csv")
    assert cli.json("convert", chart, "a.csv", "--shape", "chart") == {
        "file": "a.csv",
        "dropped": [],
    }
    cli("convert", chart, "b.csv", "--shape", "gates")
    assert "Possible cause" in Path("a.csv").read_text(encoding="utf-8")
    assert Path("b.csv").read_text(encoding="utf-8-sig").startswith("id,label,type")
    for shape in ("chart", "gates"):
        assert "only a table has a shape" in cli.refusal(
            "convert", chart, "c.toml", "--shape", shape
        )


@pytest.mark.parametrize("ending", [*ENDINGS, ".toml"])
def test_a_new_chart_has_no_warnings(cli, ending):
    assert cli.json("new", "--shape", "chart") == {"file": "new-chart.xlsx"}
    cli("new", name := f"mine{ending}", "--shape", "chart")
    assert cli.json("validate", name)[0]["warnings"] == []
    assert assistant.load(name).content_hash == assistant.load("new-chart.xlsx").content_hash
    assert ("--shape chart" in cli("new", f"gates{ending}").out) == (ending != ".toml")


def test_likelihoods_that_were_words_are_written_as_words(cli):
    cli("convert", str(SAMPLES / "plant/compressor.xlsx"), "a.csv", "--shape", "chart")
    text = Path("a.csv").read_text(encoding="utf-8")
    assert "Replace fuse,5,Occasional,FU-2A-GG" in text and "Estimated" not in text
