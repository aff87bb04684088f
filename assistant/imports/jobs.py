"""What work orders add to the history, and what they change in it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

from assistant.assets.finding import Asset, Assets
from assistant.formats.table.plant.work_orders import WorkOrder
from assistant.imports.matching import Match, Matcher
from assistant.imports.pairing import Pairing, Row, origin_of
from assistant.imports.report import Example, Report
from assistant.library.asset_trees import is_for_another
from assistant.logbook.bulk import Bulk, each_session
from assistant.logbook.decisions import AssetFacts
from assistant.logbook.job_keys import KnownJob, number_key
from assistant.logbook.store import BATCH, Logbook
from assistant.model.tree import Tree
from assistant.model.validation import no_tree
from assistant.search.repair_words import says_no_fault
from assistant.search.words import code_key
from assistant.session import imported
from assistant.session.entries import Stamp
from assistant.session.facts import JobFacts, Origin
from assistant.session.fields import Part
from assistant.session.imported import ImportedOutcome
from assistant.session.session import Session
from assistant.support import progress
from assistant.support.errors import Problem
from assistant.support.language import tr
from assistant.support.text import name_key, quoted

_EXAMPLES = 5
_MOST_COMPARED = 200


class _Home(NamedTuple):
    """The asset that a name in the file stands for, and the tree for its jobs."""

    asset: Asset
    tree: Tree


class _Job(NamedTuple):
    order: WorkOrder
    home: _Home
    origin: Origin
    causes: tuple[str, ...] | None
    by_wording: bool | None
    outcome: ImportedOutcome

    @property
    def row(self) -> Row:
        return Row(self.order, self.home.asset.key, self.origin)

    @property
    def facts(self) -> JobFacts:
        order = self.order
        return JobFacts(
            complaint=order.complaint or None,
            failed_at=order.failed_at,
            downtime_hours=order.downtime_hours,
            reckoned_hours=order.reckoned_hours,
            afterwards=True,
            work=order.work or None,
            technician=order.technician,
            work_hours=order.work_hours,
            stated_cause=next(iter(order.causes), None),
            causes=self.causes,
            by_wording=self.by_wording,
            parts=tuple(Part.of(*part) for part in order.parts) or None,
            cost=order.cost,
            origin=self.origin,
        )


class JobImport:
    """`given` is the tree for the jobs whose asset has none. `tree_named` finds an asset's own."""

    def __init__(
        self,
        logbook: Logbook,
        assets: Assets,
        given: Tree | None,
        tree_named: Callable[[str], Tree | None],
        report: Report,
    ) -> None:
        self._logbook, self._assets, self._report = logbook, assets, report
        self._given, self._tree_named = given, tree_named
        self._matcher = Matcher(logbook)
        self._home_of = cache(self._find_home)
        self._spellings: dict[str, Asset] = {}

    def _find_home(self, name: str) -> _Home:
        asset = self._assets.named(name)
        if asset is None and len(alike := self._assets.spelt_like(name)) == 1:
            asset = alike[0]
        if asset is None:
            asset = self._spellings.setdefault(code_key(name), Asset(name_key(name), name))
        given = self._given
        if given and not (asset.tree_is_stated or self._misfits(asset, given.name)):
            return _Home(asset, given)
        return _Home(asset, (asset.tree and self._tree_named(asset.tree)) or no_tree())

    def _misfits(self, asset: Asset, tree: str) -> bool:
        return is_for_another(self._assets, asset, [tree])

    def new_facts(self, orders: Sequence[WorkOrder], import_id: str) -> list[AssetFacts]:
        """The models and locations that the register lacks."""
        said: dict[str, dict[str, Any]] = defaultdict(dict)
        for order in orders:
            if order.asset and (order.model or order.location):
                asset = self._home_of(order.asset).asset
                for fact in ("model", "location"):
                    if getattr(order, fact) and not getattr(asset, fact):
                        said[asset.name][fact] = getattr(order, fact)
        return [AssetFacts(asset=name, import_id=import_id, **own) for name, own in said.items()]

    def take(
        self, orders: Sequence[WorkOrder], changes: Bulk | None, stamp: Stamp, import_id: str
    ) -> None:
        """With nowhere for the `changes`, it only fills in the report."""
        in_file = ((number_key(o.number), self._home_of(o.asset).asset.key) for o in orders)
        pairing = Pairing(self._logbook, in_file)
        for first in range(0, len(orders), BATCH):
            progress.report(tr("Matching the work orders"), first / len(orders))
            jobs = [self._job(order, import_id) for order in orders[first : first + BATCH]]
            pairs = [
                (job._replace(origin=origin), known)
                for job, (origin, known) in zip(
                    jobs, pairing.pair([j.row for j in jobs]), strict=True
                )
            ]
            stale = [known.session for job, known in pairs if known and self._differs(job, known)]
            sessions = {each.id: each for each in each_session(self._logbook, stale)}
            for job, known in pairs:
                self._count(job, known)
                if known and known.session in sessions:
                    self._update(job, known, sessions[known.session], changes, stamp)
                elif known:
                    self._report.unchanged += 1
                elif job.order.state in ("breakdown", "planned"):
                    self._report.added += 1
                    if changes:
                        changes.add(None, self._new(job, stamp))
        homes = (asset for asset in self._spellings.values() if asset.key)
        self._report.new_assets += (new := [asset.name for asset in homes])
        for name in new[:_MOST_COMPARED]:
            if near := self._assets.meant_by(name).near:
                said = (
                    f"the new asset {quoted(name)} may be {quoted(near[0].name)}; if so, join them"
                )
                self._report.warnings.append(Problem("", said))

    def _job(self, order: WorkOrder, import_id: str) -> _Job:
        home, is_breakdown = self._home_of(order.asset), order.state == "breakdown"
        match = self._matcher.match(*home, order) if is_breakdown else Match()
        outcome: ImportedOutcome = "done" if is_breakdown else "planned"
        if (
            is_breakdown
            and not match.causes
            and any(map(says_no_fault, (*order.causes, order.work)))
        ):
            outcome, match = "no-fault-found", Match()
        return _Job(order, home, origin_of(order, import_id), *match, outcome)

    def _new(self, job: _Job, stamp: Stamp) -> Session:
        asset, tree = job.home
        return imported.job(tree, stamp, asset.name, job.order.number, job.facts, job.outcome)

    def _differs(self, job: _Job, known: KnownJob) -> bool:
        is_matched_now = known.is_unmatched and job.causes is not None
        return job.origin.digest != known.digest or is_matched_now or self._has_moved(job, known)

    def _has_moved(self, job: _Job, known: KnownJob) -> bool:
        """Whether it was imported on another tree than is now known to be its asset's."""
        asset, tree = job.home
        if not known.imported or known.tree == tree.name or asset.key != known.asset_key:
            return False
        if tree.is_empty:
            return bool(asset.model and not asset.tree)
        return asset.tree_is_stated or tree is self._given

    def _update(
        self, job: _Job, known: KnownJob, session: Session, changes: Bulk | None, stamp: Stamp
    ) -> None:
        is_replaced = self._has_moved(job, known) and imported.is_untouched(session)
        if job.order.state == "unfinished" or session.is_withdrawn or not session.can_be_followed:
            after = session
        elif not known.imported:
            is_over = job.order.state != "cancelled"
            after = imported.filled_in(session, stamp, job.facts) if is_over else session
        elif job.order.state == "cancelled" or is_replaced:
            after = imported.withdrawn(session, stamp, job.origin)
        else:
            facts = job.facts.model_copy(update={"asset": job.home.asset.name or None})
            after = imported.updated(session, stamp, facts, job.outcome, job.home.tree)
        self._report.updated += after is not session
        is_withdrawn_now = after.is_withdrawn and not session.is_withdrawn
        self._report.withdrawn += is_withdrawn_now and job.order.state == "cancelled"
        self._report.unchanged += after is session
        if changes and after is not session:
            changes.add(session, after)
            if is_replaced and job.order.state != "cancelled":
                changes.add(None, self._new(job, stamp))

    def _count(self, job: _Job, known: KnownJob | None) -> None:
        report, order = self._report, job.order
        if order.state in ("cancelled", "unfinished"):
            setattr(report, order.state, getattr(report, order.state) + 1)
            return
        report.trees[job.home.tree.name][job.home.asset.name] += 1
        report.undated += order.failed_at is None
        if known and not known.imported:
            report.logged += 1
        elif job.outcome != "done":
            report.planned += job.outcome == "planned"
            report.no_fault_found += job.outcome == "no-fault-found"
        else:
            report.matched += bool(job.causes)
            has_words = bool(order.causes or order.work or order.complaint)
            report.unmatched += job.causes is None and (known.is_unmatched if known else has_words)
        if len(report.examples) < _EXAMPLES:
            report.examples.append(Example(order, [*map(job.home.tree.label_of, job.causes or ())]))
