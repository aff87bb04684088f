import shutil

from tests.support.trees import SAMPLES
from tests.support.ui import running, ui_test


@ui_test
async def test_the_start_form_is_told_the_configuration(tmp_path, logbook):
    (folder := tmp_path / "trees").mkdir()
    shutil.copy(SAMPLES / "not-session.xml", folder)
    async with running(folders=[folder]) as user:
        await user.press("enter")
        await user.sees("Not known: B_in_service")
        await user.burst("tab", "tab", "tab", "left", "enter")
        await user.sees("Next check", "Tank")
        await user.burst("o", "f", "f")
        await user.sees("Cause found", "Condition: while B_in_service is ruled out")
    assert logbook.session("last").diagnosis.cause == {"A_in_service", "B_broken"}
