"""The command that lists what fixed like jobs."""

from collections.abc import Sequence

import click

from assistant.cli import options
from assistant.cli.logbook_file import logbook
from assistant.cli.output import heading, print_json, print_table, say, wants_json
from assistant.insights.past_jobs.fixes import Fix, fixes_for
from assistant.insights.past_jobs.in_session import fixes_in, jobs_behind
from assistant.logbook.store import Logbook
from assistant.session.session import SHORT_ID, Session
from assistant.support.language import tr
from assistant.views import like_jobs
from assistant.views.columns import prose, short
from assistant.views.phrases import aside, headed, listed

_MOST = 10


@options.command("similar", options.file_options, options.json_option)
@click.argument("words", nargs=-1, metavar="WORDS...")
@options.option("--tree TREE", "Only jobs on this tree, a name or a file.", default="")
@options.option("--asset NAME", "Put this asset's jobs first, and then its model's.", default="")
@options.option(
    "--session SESSION", "Go by this open session, and list the jobs behind its advice."
)
def similar(words: tuple[str, ...], tree: str, asset: str, session: str | None) -> None:
    """List what fixed past jobs whose complaints were like WORDS, the best first."""
    if bool(words) == bool(session) or (session and (tree or asset)):
        raise click.UsageError("Give the complaint's words, or else only --session.")
    book = logbook()
    in_hand = book.session(session) if session else None
    fixes = fixes_in(book, in_hand) if in_hand else _by_words(book, " ".join(words), tree, asset)
    if wants_json():
        print_json(list(map(like_jobs.fix_json, fixes)))
        return
    _print_fixes(fixes)
    if in_hand:
        _print_grounds(book, in_hand)


def _by_words(book: Logbook, words: str, tree: str, asset: str) -> list[Fix]:
    if not (tree or asset):
        return fixes_for(book, words)
    from assistant.cli.naming import known_asset, known_tree

    name = asset and known_asset(book, asset).name
    return fixes_for(book, words, known_tree(book, tree) if tree else None, name)


def _print_fixes(fixes: Sequence[Fix]) -> None:
    for fix in fixes[:_MOST]:
        say(aside(like_jobs.fix_title(fix), like_jobs.fix_count(fix)), "bold")
        for line in like_jobs.fix_lines(fix):
            say(f"  {headed(line.heading, line.text)}")
        sessions = listed(job.session[:SHORT_ID] for job in fix.jobs)
        say(f"  {headed(tr('Sessions'), sessions)}", "dim")
    if fixes[_MOST:]:
        say(tr("and {count} more", count=f"{len(fixes) - _MOST:,}"), "dim")
    if not fixes:
        say(tr("No past job is like this one."))


def _print_grounds(book: Logbook, session: Session) -> None:
    for ground, jobs in jobs_behind(book, session, session.next_step):
        heading(like_jobs.ground_heading(ground, len(jobs)))
        print_table(
            [short(tr("Session")), prose(tr("Job")), prose(tr("Cause"))],
            ([job.session[:SHORT_ID], *like_jobs.job_words(job)] for job in jobs),
        )
