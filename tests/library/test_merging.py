"""Publishing on one laptop: what is merged, what is kept, and what a person has to choose."""

import shutil
from copy import deepcopy
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import assistant
from assistant.library.versions.merging import ALL, Settling, merged
from assistant.model import edits
from assistant.model.validation import build_tree
from assistant.views.changes import changes
from tests.support.charts import PUMP, causes, chart, job, with_ids

COUPLING = ["Noisy", "Coupling sheared", 8, "Look at the spider", "Renew the coupling"]
FOOT = ["Noisy", "Foot bolt missing", 3, "Rock the pump", "Fit a bolt"]


def minutes(name, tree="pump"):
    return round(assistant.load(tree).check_hours(name) * 60, 2)


@pytest.fixture
def published(cli, clock):
    assert cli.json("publish", chart())["sync"] is None


@pytest.fixture
def learned(cli, clock, published):
    """The bearing's check takes less than its 10 minutes."""
    for _ in range(2):
        job(cli, clock, "pump", "Bearing siezed", minutes=4)
    cli("learn", "pump", "-o", "learned.toml")
    cli("publish", "learned.toml")
    assert minutes("Bearing siezed") < 9
    return assistant.load("pump")


def test_two_who_add_causes_under_one_symptom_keep_both(cli, published):
    cli("publish", chart("ana/pump.csv", plus=[COUPLING]))
    said = cli("publish", chart("bo/pump.csv", plus=[FOOT], Belt={2: 3})).out
    assert "This was made from pump@1. What has been published since is kept." in said
    assert "“Foot bolt missing” is added under “Noisy”" in said
    assert "Belt loose: check takes 3 min, was 5 min" in said
    assert set(assistant.load("pump").inputs["Noisy"][3:]) == {COUPLING[1], FOOT[1]}


@pytest.mark.parametrize(("side", "kept"), [("mine", 7), ("theirs", 3)])
def test_two_who_edit_one_cell_are_shown_both_sides(cli, published, side, kept):
    cli("publish", chart("ana/pump.csv", Belt={2: 3}), "--technician", "Ana")
    said = cli.refusal("publish", chart(Belt={2: 7}, Valve={2: 4}))
    assert (
        "Belt loose: check time\n    Yours: 7 min\n    pump@2 (Ana, 2026-03-02 08:00): 3 min"
        in said
    )
    assert len(cli.json("trees", "pump")) == 2
    cli("publish", "pump.csv", "--keep", side)
    assert (minutes("Belt loose"), minutes("Valve shut")) == (kept, 4)
    assert not cli.json("publish", "pump.csv")["is_new"]


def test_at_a_terminal_each_conflict_is_asked_about(cli, published, monkeypatch):
    cli("publish", chart("ana/pump.csv", Belt={2: 3}, Valve={2: 2}))
    answers = iter([1, 2])
    monkeypatch.setattr("assistant.cli.publish.can_ask", lambda: True)
    monkeypatch.setattr("click.prompt", lambda *_, **__: next(answers))
    cli("publish", chart(Belt={2: 7}, Valve={2: 4}))
    assert (minutes("Belt loose"), minutes("Valve shut")) == (7, 2)


def test_an_unchanged_old_file_takes_nothing_back(cli, published):
    cli("publish", chart("ana/pump.csv", plus=[COUPLING]))
    for old in ("pump.csv", chart("attic/pump.csv")):
        said = cli("publish", old).out
        assert "adds nothing to pump@2" in said and "nextcheck publish pump@1" in said
    assert COUPLING[1] in assistant.load("pump").events
    assert "“Coupling sheared” is retired" in cli("publish", "pump@1").out


@pytest.mark.parametrize(("side", "is_there"), [("mine", False), ("theirs", True)])
def test_a_file_that_has_gone_back_is_asked_about(cli, published, side, is_there):
    cli("publish", chart(plus=[COUPLING]))
    said = cli.refusal("publish", chart(Belt={2: 3}))
    assert "is it an old copy?" in said and "“Coupling sheared” is retired" in said
    cli("publish", "pump.csv", "--keep", side)
    assert (COUPLING[1] in assistant.load("pump").events, minutes("Belt loose")) == (is_there, 3)


def test_two_who_correct_the_same_typo_keep_their_other_edits(cli, published):
    cli("publish", chart("ana/pump.csv", Bearing="Bearing seized", Belt={2: 3}))
    cli("publish", chart(Bearing="Bearing seized", Valve={2: 4}))
    assert (minutes("Belt loose"), minutes("Valve shut")) == (3, 4)


@pytest.mark.parametrize(("side", "belt"), [("mine", 5), ("theirs", 3)])
def test_a_strange_file_that_has_only_some_later_changes_is_asked_about(cli, published, side, belt):
    cli("publish", chart(Bearing="Bearing seized", Belt={2: 3}))
    strange = chart("bo/pump.csv", Bearing="Bearing seized", Valve={2: 4})
    assert "Belt loose: check takes 5 min, was 3 min" in cli.refusal("publish", strange)
    cli("publish", strange, "--keep", side)
    assert (minutes("Belt loose"), minutes("Valve shut")) == (belt, 4)


def test_learning_can_be_written_as_a_chart(cli, clock, published):
    job(cli, clock, "pump", "Belt loose", minutes=3)
    cli("learn", "pump", "-o", "learned.csv", "--shape", "chart")
    assert "Possible cause" in Path("learned.csv").read_text(encoding="utf-8-sig")
    cli("publish", "learned.csv")
    cli("publish", chart(Belt={4: "Renew the belt"}))
    assert minutes("Belt loose") == minutes("Belt loose", "learned.csv") < 5


@pytest.mark.parametrize("accepted_as", ["Coupling sheared", "Drive coupling broken"])
def test_a_cause_that_was_accepted_and_then_typed_is_one(cli, clock, published, accepted_as):
    job(cli, clock, "pump", "Coupling sheared+")
    cli("suggestions", "--accept", cli.json("suggestions")[0]["id"], "--as", accepted_as)
    typed = ["Noisy", "Sheared coupling", 8, "Look at the spider", "Renew it"]
    for remedy in ("Renew it", "Renew both halves"):
        cli("publish", chart(plus=[[*typed[:4], remedy]]))
        tree = assistant.load("pump")
        assert tree.inputs["Noisy"][3:] == (accepted_as,)
        event = tree.events[accepted_as]
        assert (minutes(accepted_as), event.repair, event.estimated) == (8, remedy, ())
    assert causes(cli) == {accepted_as: 1}


def test_a_chart_with_no_times_keeps_what_it_learned_as_causes_are_added(cli, clock):
    rows = [[*row[:2], "", *row[3:]] for row in PUMP]
    cli("publish", chart(rows=rows))
    for cause in ("Belt loose", "Belt loose", "Coupling sheared+"):
        job(cli, clock, "pump", cause, minutes=5)
    cli("learn", "pump", "-o", "learned.toml")
    cli("publish", "learned.toml")
    accepted = cli.json("suggestions", "--accept", cli.json("suggestions")[0]["id"])
    assert accepted["changes"] == ["“Coupling sheared” is added under “Noisy”"]
    cli("publish", chart(rows=rows, plus=[["No flow", "Tap shut", "", "", ""]], Valve={2: 1}))
    assert minutes("Tap shut") == 5
    cli("learn", "pump", "-o", "again.toml")
    cli("publish", "again.toml")
    times = {name: minutes(name) for name in assistant.load("pump").events}
    assert times == dict.fromkeys(times, 5) | {"Valve shut": 1}


def test_a_copy_beside_its_original_is_a_tree_of_its_own(cli, published):
    said = cli("publish", chart("bilge.csv", without=["Valve shut"]))
    assert "Published bilge@1" in said.out and "publish bilge.csv --as pump" in said.err
    assert "Valve shut" in assistant.load("pump").events


def test_a_renamed_file_that_has_gone_back_is_asked_about_too(cli, published):
    Path("pump.csv").unlink()
    cli("publish", chart("feed.csv", Belt={2: 3}))
    assert "is it an old copy?" in cli.refusal("publish", chart("feed.csv"))


def test_other_equipment_does_not_take_a_name_unasked(cli, published):
    said = cli.refusal("publish", "dc-power", "--as", "pump")
    assert "in use for other equipment" in said and "“Belt loose”" in said and "--as" in said
    cli("publish", "dc-power", "--as", "pump", "--keep", "mine")
    assert assistant.load("pump").content_hash == assistant.load("dc-power").content_hash


def test_a_preview_changes_nothing(cli, published):
    assert cli.json("publish", chart(Belt={2: 3}), "--preview")["changes"] == [
        "Belt loose: check takes 3 min, was 5 min"
    ]
    assert minutes("Belt loose") == 5


def test_editing_words_loses_no_learned_value_and_editing_a_figure_overrides_only_that(
    cli, learned
):
    said = cli(
        "publish", chart(Bearing={1: "Bearing seized", 4: "Press in a new one"}, Belt={2: 6})
    ).out
    assert "likelihood" not in said
    tree = assistant.load("pump")
    assert tree.check_hours("Bearing seized") == learned.check_hours("Bearing siezed")
    assert tree.probability("Belt loose") == learned.probability("Belt loose") != 0.01
    assert tree.events["Bearing seized"].formerly == ("Bearing siezed",)
    cli("learn", "pump", "-o", "again.toml")
    assert minutes("Bearing seized", "again.toml") == minutes("Bearing seized")
    cli(
        "publish", chart(Bearing={1: "Bearing seized", 2: 12, 4: "Press in a new one"}, Belt={2: 6})
    )
    tree = assistant.load("pump")
    assert (minutes("Bearing seized"), tree.time_is_estimate("Bearing seized")) == (12, False)
    assert tree.probability("Bearing seized") == learned.probability("Bearing siezed")


def test_a_learned_value_stays_with_its_cause_and_not_with_its_id(cli, clock):
    cli("publish", with_ids())
    for cause in ("X1", "X1", "X2", "X2"):
        job(cli, clock, "pump", cause, minutes=4)
    cli("learn", "pump", "-o", "learned.toml")
    cli("publish", "learned.toml")
    bearing, belt = minutes("X1"), minutes("X2")
    assert belt < 5 < bearing < 10
    coupling = ["Noisy", "Coupling sheared", 10, "Look at the spider", "Renew it"]
    cli("publish", with_ids(rows=[coupling, *PUMP]))
    assert [minutes(each) for each in ("X1", "X2", "X3")] == [10, bearing, belt]
    foot = ["Noisy", "Foot bolt missing", 10, "Rock the pump", "Fit a bolt"]
    said = cli("publish", with_ids(rows=[coupling, foot, *PUMP[1:]])).err
    assert "Is “Foot bolt missing” the same as “Bearing siezed”" in said
    assert [minutes(each) for each in ("X1", "X2", "X3")] == [10, 10, belt]


def test_work_orders_do_not_count_for_a_cause_that_takes_over_an_id(cli, clock):
    cli("publish", with_ids())
    Path("orders.csv").write_text("Cause\n" + "X1\n" * 9 + "X2\n" * 3)
    cli("learn", "pump", "--from", "orders.csv", "-o", "learned.toml")
    cli("publish", "learned.toml")
    assert "12 work orders from orders.csv" in cli("learn", "pump").out
    cli("publish", with_ids(rows=[COUPLING, *PUMP[1:]]))
    assert "3 work orders from orders.csv" in cli("learn", "pump").out


def test_a_learned_figure_can_be_set_back_in_an_exported_chart(cli, learned):
    Path("out").mkdir()
    cli("convert", "pump", "out/pump.toml")
    text = Path("out/pump.toml").read_text()
    was = f'check_time = "{learned.document()["events"]["Bearing siezed"]["check_time"]}"'
    Path("out/pump.toml").write_text(
        text.replace(was, 'check_time = "10 min"').replace(', "check_time"]', "]")
    )
    cli("publish", "out/pump.toml")
    assert minutes("Bearing siezed") == 10
    assert assistant.load("pump").probability("Belt loose") == learned.probability("Belt loose")


def test_a_chart_written_for_excel_comes_back_with_nothing_lost(cli, learned):
    cli("publish", chart(Bearing="Bearing seized"))
    cli("convert", "pump", "for excel.csv", "--shape", "chart")
    assert not cli.json("publish", "for excel.csv")["is_new"]
    text = Path("for excel.csv").read_text(encoding="utf-8-sig")
    Path("for excel.csv").write_text(
        text.replace("Open the valve", "Open it fully"), encoding="utf-8"
    )
    done = cli.json("publish", "for excel.csv")
    assert (done["name"], done["changes"]) == (
        "pump",
        ["Valve shut: remedy is “Open it fully”, was “Open the valve”"],
    )


def test_a_first_version_that_was_learned_keeps_its_values_too(cli, clock):
    job(cli, clock, chart(), "Belt loose", minutes=3)
    cli("learn", "pump.csv", "-o", "learned.toml")
    cli("publish", "learned.toml", "--as", "pump")
    cli("publish", chart(plus=[COUPLING]))
    assert minutes("Belt loose") == minutes("Belt loose", "learned.toml") < 5


@pytest.mark.parametrize("order", [("early", "late"), ("late", "early")])
def test_of_two_learnings_the_later_stands_whichever_is_published_last(
    cli, clock, published, order
):
    for name in ("early", "late"):
        job(cli, clock, "pump", "Belt loose", minutes=3)
        cli("learn", "pump", "-o", f"{name}.toml")
    for name in order:
        cli("publish", f"{name}.toml")
    assert minutes("Belt loose") == minutes("Belt loose", "late.toml")
    assert minutes("Belt loose") < minutes("Belt loose", "early.toml")


def test_a_renamed_file_is_the_next_version_and_gives_way_to_later_ones(cli, clock, published):
    shutil.move(chart(plus=[COUPLING]), "pump 2026.csv")
    assert cli.json("publish", "pump 2026.csv")["changes"] == [
        "“Coupling sheared” is added under “Noisy”"
    ]
    cli("publish", chart("charts/pump.csv", plus=[COUPLING], Belt={2: 3}))
    cli("publish", chart("bo/pump.csv", plus=[COUPLING, FOOT]))
    assert FOOT[1] in cli("start", "pump", "--trees", "charts").out


def test_the_bundled_trees_can_be_hidden_and_still_named(cli, published):
    assert [each["name"] for each in cli.json("trees", "--hide-bundled")] == ["pump"]
    assert cli.json("find", "hook") == []
    assert cli.json("start", "arresting-hook")["next"] == "X8"
    assert len(cli.json("trees", "--show-bundled")) == 7


def document():
    events = {row[1]: {"label": row[1], "check_time": f"{row[2]} min"} for row in PUMP}
    gates = {"TOP": {"type": "or", "inputs": ["Noisy", "No flow"]}}
    for symptom in gates["TOP"]["inputs"]:
        gates[symptom] = {
            "label": symptom,
            "type": "or",
            "inputs": [r[1] for r in PUMP if r[0] == symptom],
        }
    return {"format": 1, "top": "TOP", "chart": True, "gates": gates, "events": events}


def edited(*steps):
    changed = document()
    for function, *arguments in steps:
        function(changed, *arguments)
    return changed


def put(tree, name, key, value):
    edits.table_of(tree, name)[key] = value


def add(tree, name, gate):
    tree["events"][name] = {"label": name}
    edits.link(tree, name, gate)


def reword(tree, name, words):
    put(tree, name, "label", words)
    edits.rename(tree, {name: words})
    edits.note_formerly(tree, {name: words})


def merge(mine, theirs, side=None):
    settling = Settling({ALL: side} if side else {})
    result = merged(document(), mine, theirs, settling)
    return [each.kind for each in settling.open] or build_tree(result, "pump")


def test_a_rewording_meets_a_translation_and_a_figure():
    mine = edited((reword, "Belt loose", "Belt slack"))
    theirs = edited(
        (put, "Belt loose", "label", {"en": "Belt loose", "zh": "皮带松"}),
        (put, "Belt loose", "part", "B-7"),
    )
    for sides in ((mine, theirs), (theirs, mine)):
        event = merge(*sides).events["Belt slack"]
        assert (event.label, event.part, event.formerly) == (
            {"en": "Belt slack", "zh": "皮带松"},
            "B-7",
            ("Belt loose",),
        )


def test_lists_merge_item_by_item_but_two_new_orders_conflict():
    base, mine, theirs = (
        edited((put, "Noisy", "codes", codes)) for codes in (["1", "2"], ["2"], ["1", "2", "3"])
    )
    assert merged(base, mine, theirs, Settling({}))["gates"]["Noisy"]["codes"] == ["2", "3"]
    up, down = (edited((edits.shift, "Belt loose", "Noisy", way)) for way in (-1, 1))
    assert merge(up, down) == ["value"]
    assert merge(up, document()).inputs["Noisy"][0] == "Belt loose"


def test_of_two_rewordings_the_one_that_is_kept_has_both_histories():
    mine, theirs = (edited((reword, "Belt loose", words)) for words in ("Belt slack", "Belt slips"))
    assert merge(mine, theirs) == ["value"]
    assert set(merge(mine, theirs, "theirs").events["Belt slips"].formerly) == {
        "Belt loose",
        "Belt slack",
    }


@pytest.mark.parametrize(
    "change", [(put, "Valve shut", "part", "V-1"), (add, "Air lock", "No flow")]
)
def test_what_one_retires_and_the_other_changes_is_kept_in_its_place_or_goes_whole(change):
    mine, theirs = edited((edits.retire, "No flow")), edited(change)
    assert merge(mine, theirs) == ["retired"]
    assert set(merge(mine, theirs, "mine").events) == set(mine["events"])
    kept = merge(mine, theirs, "theirs")
    assert (kept.symptoms, change[1] in kept.inputs["No flow"], kept.warnings) == (
        ("Noisy", "No flow"),
        True,
        (),
    )


def test_a_link_to_what_the_other_has_joined_goes_to_its_heir():
    mine = edited((edits.join, "Guard rubbing", "Belt loose"))
    tree = merge(mine, edited((edits.link, "Guard rubbing", "No flow")))
    assert tree.inputs["No flow"] == ("Strainer blocked", "Valve shut", "Belt loose")


def test_changes_that_are_invalid_together_are_a_conflict():
    mine, theirs = edited((edits.retire, "Valve shut")), edited((edits.retire, "Strainer blocked"))
    assert merge(mine, theirs) == ["invalid"]
    assert merge(mine, theirs, "theirs").inputs["No flow"] == ("Valve shut",)


NAMES, GATES = st.sampled_from([row[1] for row in PUMP]), st.sampled_from(["Noisy", "No flow"])
STEP = st.one_of(
    st.tuples(st.just(put), NAMES, st.sampled_from(["part", "repair"]), st.sampled_from("xyz")),
    st.tuples(st.just(add), st.sampled_from(["Air lock", "Cavitation"]), GATES),
    st.tuples(st.just(reword), NAMES, st.sampled_from(["One", "Two"])),
    st.tuples(st.just(edits.retire), NAMES | GATES),
    st.tuples(st.just(edits.link), NAMES, GATES),
    st.tuples(st.just(edits.join), NAMES, NAMES),
    st.tuples(st.just(edits.shift), NAMES, GATES, st.sampled_from([-1, 1])),
)


def validly_edited(steps):
    """Without the steps that no editor would allow."""
    tree = document()
    for function, *arguments in steps:
        tried = deepcopy(tree)
        try:
            assert edits.section_of(tried, arguments[0]) or function is add
            assert not (
                function in (add, reword) and edits.section_of(tried, arguments[function is reword])
            )
            function(tried, *arguments)
            tree = build_tree(tried, "pump").document()
        except (AssertionError, ValueError, KeyError, assistant.NextcheckError):
            continue
    return tree


@settings(max_examples=150)
@given(st.lists(STEP, max_size=4), st.lists(STEP, max_size=4), st.sampled_from(["mine", "theirs"]))
def test_any_two_edits_merge_into_a_valid_tree_whichever_comes_first(ours, others, side):
    mine, theirs = validly_edited(ours), validly_edited(others)
    for one_side in (merge(mine, document()), merge(document(), mine), merge(mine, mine)):
        assert changes(mine, one_side.document()) == []
    assert merge(mine, theirs, side).warnings == ()
    one, other = merge(mine, theirs), merge(theirs, mine)
    assert isinstance(one, list) == isinstance(other, list)
    if not isinstance(one, list):
        assert sorted(map(one.label_of, one.events)) == sorted(map(other.label_of, other.events))
        new = {name for each in (mine, theirs) for name in each["events"]} - set(
            document()["events"]
        )
        assert new <= one.events.keys()


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ((put, "Belt loose", "check_time", "195 s"), "Belt loose: check takes 3 min, was 5 min"),
        (
            (put, "Belt loose", "check_time", "310 s"),
            "Belt loose: check takes 5 min 10 s, was 5 min",
        ),
        ((put, "Belt loose", "probability", 0.025), "Belt loose: likelihood is 2.5%"),
        ((put, "Noisy", "codes", ["E7"]), "Noisy: fault code is “E7”"),
        ((reword, "Belt loose", "Belt slack"), "“Belt loose” is reworded as “Belt slack”"),
        ((edits.join, "Guard rubbing", "Belt loose"), "“Guard rubbing” is joined to “Belt loose”"),
        ((edits.link, "Belt loose", "No flow"), "“Belt loose” is also a cause of “No flow”"),
        ((edits.shift, "Belt loose", "Noisy", -1), "Noisy: its causes are in another order"),
        ((edits.retire, "Belt loose"), "“Belt loose” is retired"),
    ],
)
def test_each_difference_is_one_line_of_plain_words(step, words):
    assert changes(document(), edited(step)) == [words]
