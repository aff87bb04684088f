"""The catalogues match the source, and a language changes nothing but words."""

import ast
import re
import shlex
import sqlite3
from contextlib import closing

import pytest

import assistant
from assistant.cli.documents import print_document
from assistant.reports.document import Document, Section
from assistant.support import language
from assistant.support.errors import NotFoundError, TreeError
from assistant.support.language import CATALOGUES, language_of_words, tr, tr_in, tr_n, use_language
from assistant.support.po_file import entries_in, placeholders, read_catalogue
from assistant.views.columns import short
from assistant.views.notices import file_note_lines
from scripts import catalogues

SHIPPED = pytest.mark.parametrize("path", sorted(CATALOGUES.glob("*.po")), ids=lambda p: p.stem)

POLISH = r"""msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\n"
"Plural-Forms: nplurals=3; plural=n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<12 || n%100>14) ? 1 : 2;\n"

#: model/duration.py
msgid "{minutes} min"
msgstr "{minutes} minut"

msgid "Warning"
msgstr "Ostrzeżenie"

msgid "Rebuilt the summaries of {n} session."
msgid_plural "Rebuilt the summaries of {n} sessions."
msgstr[0] "Odbudowano jedną sesję."
msgstr[1] "Odbudowano {n} sesje."
msgstr[2] "Odbudowano {n} sesji."

msgctxt "spare part"
msgid "Part"
msgstr "Część"

#, fuzzy
msgid "Tools"
msgstr "Narzędzia"
"""  # noqa: E501


@pytest.fixture(scope="module")
def read_once():
    """The script's reading of the source, which takes seconds."""
    sources = list(catalogues.sources())
    return sources, {source: list(catalogues.calls(source)) for _, source in sources}


@pytest.fixture
def messages(read_once, monkeypatch):
    sources, calls_in = read_once
    monkeypatch.setattr(catalogues, "sources", lambda: sources)
    monkeypatch.setattr(catalogues, "calls", calls_in.get)
    return catalogues.messages()


@pytest.fixture(scope="module")
def calls(read_once):
    """Each call's place, its texts, and the names of the values that it passes."""
    sources, calls_in = read_once
    return [
        (f"{path}:{call.lineno}", call.func.id, texts, {each.arg for each in call.keywords})
        for path, source in sources
        for call, texts in calls_in[source]
    ]


@pytest.fixture
def polish(tmp_path, monkeypatch):
    """The only catalogue there is. It is read when first needed."""
    path = tmp_path / "locales" / "pl.po"
    path.parent.mkdir()
    path.write_text(POLISH, encoding="utf-8")
    for module in (language, catalogues):
        monkeypatch.setattr(module, "CATALOGUES", path.parent)
    _forget_catalogues()
    yield path
    _forget_catalogues()


def _forget_catalogues():
    language._catalogue.cache_clear()
    language._catalogue_for.cache_clear()
    language.catalogue_problems()


@SHIPPED
def test_a_catalogue_translates_every_text_and_no_other(path, messages):
    entries = entries_in(path)
    wanted = {(*key, entry.msgid_plural) for key, entry in messages.items()}
    translated = {(e.msgctxt, e.msgid, e.msgid_plural) for e in entries.translated_entries()}
    assert wanted - translated == set(), "run scripts/catalogues.py, and translate these"
    assert translated - wanted == set(), "run scripts/catalogues.py"
    assert len(entries) == len(wanted)


@SHIPPED
def test_a_translation_has_the_placeholders_of_its_english(path):
    assert [str(problem) for problem in read_catalogue(path).problems] == []


def test_a_call_passes_just_the_values_that_its_text_names(calls):
    wrong = []
    for place, function, texts, values in calls:
        if function != "marked" and all(isinstance(t, ast.Constant) for t in texts.values()):
            english = "".join(text.value for name, text in texts.items() if name != "msgctxt")
            names = {re.split("[:!]", each[1:-1])[0] for each in placeholders(english)}
            if names - ({"n"} if function == "tr_n" else set()) != values:
                wrong.append(place)
    assert wrong == []


def test_no_text_is_put_together_before_it_is_translated(calls):
    """`tr` alone may be given a value, which is one that was marked elsewhere."""

    def is_whole(function, text):
        if function != "tr":
            return isinstance(text, ast.Constant)
        if isinstance(text, ast.IfExp):
            return not any(
                isinstance(t, ast.Constant) and t.value for t in (text.body, text.orelse)
            )
        return not any(isinstance(node, ast.JoinedStr | ast.BinOp) for node in ast.walk(text))

    assert {function for _, function, _, _ in calls} == {"tr", "tr_n", "tr_in", "marked"}
    assert [p for p, f, texts, _ in calls if not all(is_whole(f, t) for t in texts.values())] == []


def test_a_language_is_one_file(cli, polish):
    cli("start", "arresting-hook")
    english = cli("status", "last").out
    shown = cli("status", "last", "--lang", "pl")
    assert re.search(r"\d minut", shown.out)
    assert "minut" not in english
    assert shown.out.replace("minut", "min").split()[:8] == english.split()[:8]
    assert shown.err == ""
    assert cli("rebuild", "--lang", "pl").out == "Odbudowano jedną sesję.\n"


def test_a_count_chooses_among_three_forms(polish):
    use_language("pl")
    one, many = "Rebuilt the summaries of {n} session.", "Rebuilt the summaries of {n} sessions."
    said = [tr_n(one, many, count).removeprefix("Odbudowano ") for count in (1, 3, 5, 12, 22)]
    assert said == ["jedną sesję.", "3 sesje.", "5 sesji.", "12 sesji.", "22 sesje."]


def test_english_stands_in_for_what_is_untranslated_or_fuzzy(polish):
    use_language("pl")
    assert (tr_in("spare part", "Part"), tr("Part"), tr("Tools")) == ("Część", "Part", "Tools")
    assert [tr_n("{n} gate", "{n} gates", count) for count in (1, 3)] == ["1 gate", "3 gates"]
    assert tr("") == ""


@pytest.mark.parametrize(
    ("code", "used"),
    [
        *((code, "zh") for code in ("zh", "zh-CN", "zh_TW.UTF-8", "zh-Hans-SG", "zh@pinyin")),
        ("Chinese (Simplified)_China.936", "zh"),
        *((code, "en") for code in ("en_GB", "C.UTF-8", "xx", "zhx", "-", "../locales/zh")),
    ],
)
def test_the_catalogue_for_serves_a_flag_or_a_locale(cli, monkeypatch, code, used):
    said = {"zh": "没有匹配项", "en": "Nothing matches"}[used]
    assert cli("find", "qqqq", f"--lang={code}").out.startswith(said)
    monkeypatch.setenv("LC_ALL", code)
    assert cli("find", "qqqq").out.startswith(said)
    assert language_of_words() == used


def test_a_region_may_have_a_catalogue_of_its_own(polish):
    polish.with_name("pl_UA.po").write_text(POLISH.replace("Ostrzeżenie", "Uwaga"), "utf-8")
    for code, word in (("pl-UA", "Uwaga"), ("pl_PL.UTF-8", "Ostrzeżenie")):
        use_language(code)
        assert tr("Warning") == word


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_catalogue_works_as_a_windows_editor_saves_it(cli, polish, encoding):
    polish.write_text(POLISH, encoding=encoding, newline="\r\n")
    shown = cli("rebuild", "--lang", "pl")
    assert (shown.out, shown.err) == ("Odbudowano 0 sesji.\n", "")


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ('"Ostrzeżenie"', '"Ostrzeżenie', 11, "straight quote"),
        ('"Ostrzeżenie"', "“Ostrzeżenie”", 11, "straight quote"),
        ('"Ostrzeżenie"', '"Ostrze"żenie"', 11, "straight quote"),
        ('msgstr "Ostrz', 'msgtsr "Ostrz', 11, "msgid, then msgstr"),
        ('msgid "Warning"', "", 11, "msgid, then msgstr"),
        ("nplurals=3", "nplurals=2", 4, "Plural-Forms"),
        ("n==1 ?", "n=1 ?", 4, "Plural-Forms"),
        ("n==1 ?", "1/n ?", 4, "Plural-Forms"),
    ],
)
def test_a_damaged_catalogue_is_named_and_work_goes_on(cli, polish, old, new, line, cause):
    polish.write_text(POLISH.replace(old, new), encoding="utf-8")
    shown = cli("rebuild", "--lang", "pl")
    assert shown.out == "Rebuilt the summaries of 0 sessions.\n"
    assert shown.err.startswith(f"Warning: {polish}, line {line}: ")
    assert cause in shown.err
    assert language_of_words() == "en"


def test_a_catalogue_in_a_code_page_is_named(cli, polish):
    polish.write_text(POLISH, encoding="cp1250")
    assert f"{polish}, line 11: this is not UTF-8" in cli("rebuild", "--lang", "pl").err


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("{minutes} minut", "{minuty} minut", 8, "has {minuty}"),
        ("{minutes} minut", "{minutes.real} minut", 8, "has {minutes.real}"),
        ("{minutes} minut", "{minutes minut", 8, "has {,"),
        ("{minutes} minut", "minut", 8, "lacks {minutes}"),
        ("{n} sesji", "{m} sesji", 15, "has {m}"),
        ('msgstr[2] "Odbudowano {n} sesji."', "", 15, "asks for 3 forms, and this has 2"),
    ],
)
def test_a_wrong_translation_costs_only_itself(cli, polish, old, new, line, cause):
    polish.write_text(POLISH.replace(old, new), encoding="utf-8")
    shown = cli("start", "arresting-hook", "--lang", "pl")
    assert f"{polish}, line {line}: " in shown.err
    assert cause in shown.err
    assert tr("Warning") == "Ostrzeżenie"


def test_the_script_keeps_translations_and_begins_a_language(polish, tmp_path, monkeypatch):
    (tmp_path / "page.html").write_text('{{ tr("Warning") }} {{ tr("Only on a page") }}')
    (tmp_path / "module.py").write_text(
        'f"{tr(\'{minutes} min\', minutes=1)}", tr_in("spare part", "Part"), marked("Tools")\n'
        'tr_n("Rebuilt the summaries of {n} session.", "Rebuilt the summaries of {n} sessions.", 2)'
    )
    monkeypatch.setattr(catalogues, "SOURCE", tmp_path)
    polish.write_text(POLISH, encoding="utf-8-sig", newline="\r\n")
    before = read_catalogue(polish).forms
    catalogues.main(["pt_BR"])
    assert read_catalogue(polish).forms == before
    rebuilt = "Rebuilt the summaries of {n} session."
    for path in (polish, polish.with_name("pt-br.po")):
        texts = [entry.msgid for entry in entries_in(path)]
        assert texts == ["{minutes} min", "Part", "Tools", rebuilt, "Warning", "Only on a page"]


def test_the_script_leaves_a_damaged_catalogue_as_it_is(polish):
    polish.write_text(damaged := POLISH.replace('żenie"', "żenie"), encoding="utf-8")
    with pytest.raises(SystemExit, match=r"pl\.po, line 11: "):
        catalogues.main([])
    assert polish.read_text(encoding="utf-8") == damaged


_JOB = (
    "start arresting-hook --asset 501 --technician Li --work-order W1",
    "record last X1 ok",
    "record last X2 skip --note 备注",
    "undo last",
    "pause last",
    "resume last",
    "record last X3 faulty --time '9 h'",
    "repair last X3 --part P-1,qty=2,off=A,on=B",
    "verify last still-failing",
    "close last --outcome deferred",
    "reopen last",
    "repair last X4 --action clean",
    "verify last fixed",
    "log-repair arresting-hook X1 --asset 501 --technician Li",
)
_QUERIES = ("status last", "history", "stats", "trees", "find hook", "learn arresting-hook")


def _without_ids(text):
    return re.sub(r"\b(?:[0-9a-f]{32}|[0-9a-f]{8})\b", "ID", text)


def _do_job(cli, clock, db, *flags):
    """What the commands printed, and the rows that they left."""
    began, printed = clock.at, []
    for line in (*_JOB, *_QUERIES):
        printed.append(_without_ids(cli(*shlex.split(line), "--db", db, *flags).out))
        clock.passes(50)
    clock.at = began
    with closing(sqlite3.connect(db)) as connection:
        rows = (line for line in connection.iterdump() if "_sqlite_migrations" not in line)
        return printed, sorted(map(_without_ids, rows))


def test_the_logbook_is_the_same_in_every_language(cli, clock):
    english, english_rows = _do_job(cli, clock, "en.db", "--lang", "en")
    chinese, chinese_rows = _do_job(cli, clock, "zh.db", "--lang", "zh")
    assert [each[:40] for each in chinese if re.search("Next check|Cause found|Closed", each)] == []
    assert ("Next check" in english[0], "拦阻钩放不下来" in chinese[0]) == (True, True)
    assert chinese_rows == english_rows
    assert any("P-1" in row for row in chinese_rows)


def test_json_differs_only_in_the_text_of_trees(cli, clock, monkeypatch):
    monkeypatch.setattr("assistant.support.text.languages_read", lambda: ("en",))
    english = _do_job(cli, clock, "en.db", "--json", "--lang", "en")
    assert _do_job(cli, clock, "zh.db", "--lang", "zh", "--json") == english


def test_what_is_said_of_a_file_is_english_since_it_is_cached(tmp_path):
    path = tmp_path / "pump.csv"
    path.write_text("Symptom,Cause,Check time\nNo flow,Valve shut,soon\nNo flow,Dry,5 min\n")
    said = []
    for code in ("en", "zh"):
        use_language(code)
        try:
            said.append(str(assistant.load(path).warnings))
        except TreeError as error:
            said.append(str(error))
    assert "is not a duration" in said[0]
    assert said[1] == said[0]


def test_a_tables_shape_is_translated_when_shown(tmp_path):
    path = tmp_path / "pump.csv"
    path.write_text("Symptom,Cause\nNo flow,Valve shut\nNoise,Dry bearing\n")
    tree, english = assistant.load(path), "Read as a symptom chart: 2 symptoms and 2 causes."
    assert [line.text for line in file_note_lines(tree)] == [english]
    use_language("zh")
    assert [line.text for line in file_note_lines(tree)] == ["已按排故表读取。", english]


def test_a_refusal_is_in_one_language(cli):
    cli("start", "arresting-hook")
    said = cli.refusal("record", "last", "X1x", "ok", "--lang", "zh")
    assert said == "错误：找不到检查项“X1x”。是否想输入“X1”？"
    use_language("en")
    assert str(NotFoundError("panel", "a", [], "Look.")) == "There is no panel 'a'. Look."


def test_an_assumption_names_labels_except_to_the_trees_author(cli, tmp_path):
    (tmp_path / "pump.toml").write_text(
        'top = "T"\n[gates.T]\ntype = "or"\ninputs = ["A", "B"]\n'
        '[events.A]\nlabel = "Valve shut"\nprobability = 0.1\n'
        '[events.B]\nprobability = 0.1\ncheck_time = "5 min"\n'
    )
    assert "No check time for Valve shut:" in cli("start", "pump.toml").out
    [report] = cli.json("validate", "pump.toml", "--lang", "zh")
    assert report["warnings"][0]["message"].startswith("No check time for A:")


def test_a_table_of_wide_characters_is_split_to_fit(capsys, monkeypatch):
    monkeypatch.setattr("assistant.cli.output._PIPE_WIDTH", 40)
    cells = ["故障" * 3, "原因" * 3, "结果" * 3, "用时" * 3]
    section = Section("", [short("列")] * 4, [cells])
    print_document(Document("", [], [], [section]))
    printed = capsys.readouterr().out
    assert all(cell in printed for cell in cells)
