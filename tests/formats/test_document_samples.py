"""Documents that were once misread or refused, each with its right result."""

import pytest
from pytest import approx

import assistant
from assistant.model.readings import shown_limits
from tests.support.tables import causes, said
from tests.support.trees import SAMPLES


def load(name):
    return assistant.load(SAMPLES / "documents" / name)


def of_causes(name, key):
    return [getattr(event, key) for event in load(name).events.values()]


PLATES = ["Sicherung defekt", "Stecker lose"]
DRUM = ["Pickup", "Toothed wheel", "Cable"]
HUMS = [
    "Clear the track",
    "Grease the rack",
    "If it still sticks: Release the clutch and push by hand",
]
CAUSES = {
    "bold-line-as-symptom.md": {
        "Tank does not fill": ["Drain cock open", "Reed valve broken"],
        "Motor trips": ["Unloader stuck", "Capacitor weak"],
    },
    "mechanism-column.md": {"Tank does not fill": ["Drain cock open", "Reed valve broken"]},
    "comma-causes.md": {
        "Left drum speed lost": [f"Left drum speed lost: {part}" for part in DRUM],
        "Right drum speed lost": [f"Right drum speed lost: {part}" for part in DRUM],
        "Tub does not drain": ["Blocked sieve", "Kinked hose"],
    },
    "second-subhead.md": {
        "Gate does not open": [
            *(f"If the motor hums: {step}" for step in HUMS),
            "If the motor is silent: Check the fuse",
            "If the motor is silent: Check the key switch",
        ]
    },
    "zh-number-then-letter.md": {
        "水泵不出水": ["进水阀未打开", "V 带已断裂", "叶轮被堵塞"],
        "水泵不启动": ["保险丝熔断", "24V电源损坏"],
    },
    "effect-sentence-split.csv": {
        "Le tambour patine, ce qui allonge le cycle": ["Courroie: Détendue"],
        "Arrêt du lavage / rinçage": ["Vanne: Bloquée"],
    },
    "nested-table.docx": {"No heat": ["Fuse blown", "Element open"], "Drips": ["Seal split"]},
    "symbols.docx": {
        "No output": ["Leakage", "Bias wrong", "Insulation", "Gap", "Hidden", "Capacitor"]
    },
    "tracked-heading.docx": {
        "Pump does not start": ["Fuse blown", "Motor burnt"],
        "Pump is noisy": ["Bearing worn", "Cavitation"],
        "Pump leaks": ["Seal worn", "Crack"],
    },
    "error-signal-as-mode.csv": {
        "Hook does not rise": ["Hoist motor: Winding open", "Contactor: Coil burnt"],
        "Lift is blocked": ["Load cell: Drift"],
    },
    "see-above.md": {"Linke Platte bleibt kalt": PLATES, "Rechte Platte bleibt kalt": PLATES},
    "headings-and-bullets.md": {
        "Blade wanders": ["The blade is blunt", "The guides are too far apart"],
        "E7: Motor too hot": ["Vents blocked", "Feed too fast"],
    },
    "indented-html-in.md": {"No flame": ["Gas cock shut", "Igniter cracked"]},
    "ru-headings.csv": {"Насос не качает": ["Забит фильтр"], "Насос шумит": ["Изношен подшипник"]},
    "matrix-parts-on-top.md": {
        "Grinding": ["Gearbox", "Clutch"],
        "Slipping": ["Clutch", "Belt"],
        "Oil on the floor": ["Gearbox"],
    },
    "topic.dita": {"Kettle stays cold": ["Fuse blown", "Element open"]},
    "strict.xlsx": {"No power": ["Fuse", "Fan"]},
}


@pytest.mark.parametrize("name", CAUSES)
def test_symptoms_and_causes(name):
    tree = load(name)
    assert causes(tree) == CAUSES[name]
    assert "not in the tree" not in said(tree)


@pytest.mark.parametrize(
    ("name", "key", "values"),
    [
        (
            "symbols.docx",
            "instructions",
            [
                "Current must be under 50 µA",
                "Set pin 4 to −12 V ±5%",
                "Must be ≥ 2 MΩ",
                "Gap must be ≤0.5 mm",
                "Torque to 25 Nm",
                "Measure the capacitor",
            ],
        ),
        ("rich-text.xlsx", "instructions", ["Under 50 µA", "At least 10⁶ ohm"]),
        (
            "mechanism-column.md",
            "instructions",
            ["Air escapes as fast as it is pumped", "The piston pushes air back out of the intake"],
        ),
        ("nested-table.docx", "repair", ["Fit a new fuse", "Fit a new element", "Fit a new seal"]),
        ("topic.dita", "repair", ["Fit a new fuse", "Fit a new element"]),
        ("ru-headings.csv", "repair", ["Промыть фильтр", "Заменить подшипник"]),
        (
            "headings-and-bullets.md",
            "repair",
            [
                "Fit a new one.",
                "Set them just above the work.",
                "Blow out the vents",
                "Feed more slowly",
            ],
        ),
        (
            "zh-number-then-letter.md",
            "repair",
            [*["1.打开阀门或更换皮带\n2.清理叶轮。"] * 3, "更换保险丝。", "更换电源。"],
        ),
        ("formatted-codes.xlsx", "check_time", [0.5, 0.5]),
        ("formatted-rate.xlsx", "rate", approx([0.02 / 8760] * 2)),
        ("fractions.ods", "check_time", approx([1.5, 1 / 6, 30.5 / 3600, 26, 30])),
        ("epoch-1904.xlsx", "check_time", [30, 1.5]),
    ],
)
def test_what_each_cause_has(name, key, values):
    assert of_causes(name, key) == values


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("formatted-codes.xlsx", {"E01": "No power", "0020": "Too hot"}),
        (
            "hash-codes.md",
            {
                "17": "Tür meldet offen",
                "4": "Kein Wasserzulauf",
                "3": "Trommel steht",
                "31": "Trommel steht",
            },
        ),
        ("zh-code-name.md", {"E1": "水箱缺水", "E2": "门未关好，请关门", "E3": "加热超时"}),
        (
            "ja-headings.md",
            {
                "ALARM": "Close the lid",
                "ALARM1": "Tank is empty",
                "ALARM2": "Heating took too long",
                "ERROR1": "Card not read",
            },
        ),
    ],
)
def test_every_code_has_its_name(name, codes):
    tree = load(name)
    assert {code: s for s in tree.symptoms for code in tree.gates[s].codes} == codes


def test_grades_follow_their_key():
    tree = load("letter-grades.xlsx")
    order = sorted(tree.events, key=tree.probability, reverse=True)
    assert order == ["Filter: Mat clogged", "Fan: Bearing dry", "Fan: Blade cracked"]
    assert "E is taken as the likeliest" in said(tree) and not tree.warnings


def test_limits_in_three_columns():
    limits = of_causes("chart-with-limits.csv", "limits")
    assert list(map(shown_limits, limits)) == ["22 to 26 V", "5 to 40 ohm"]


def test_wingdings_ticks_and_a_missing_footnote():
    tree = load("ticks.docx")
    assert set(tree.detections["Shaft test"]) == {"Fuse blown", "Motor burnt"}
    assert "ticks and crosses are both" in said(tree)
    assert "footnote" in said(load("symbols.docx"))
