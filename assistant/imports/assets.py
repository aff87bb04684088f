"""What a list of assets changes in the register. An empty cell changes nothing."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from assistant.assets.changes import LONGEST_NAME
from assistant.assets.finding import Asset, Assets
from assistant.formats.table.plant.assets import ListedAsset
from assistant.imports.report import Report
from assistant.logbook.decisions import AssetFacts
from assistant.search.words import code_key
from assistant.support.errors import Problem
from assistant.support.text import name_key, quoted


class AssetImport:
    """`tree_name` gives the name in the register for a tree as the list writes it."""

    def __init__(
        self,
        listed: Sequence[ListedAsset],
        known: Assets,
        tree_name: Callable[[str], str],
        report: Report,
    ) -> None:
        self._listed, self._known, self._tree_name, self._report = listed, known, tree_name, report
        self._own_names = {name_key(each.asset) for each in listed}
        self._spellings = Counter(code_key(each.asset) for each in listed)
        self._other_names = Counter(k for e in listed for k in set(map(name_key, e.other_names)))

    def decisions(self, import_id: str) -> list[AssetFacts]:
        decided, report, seen = [], self._report, set[str]()
        for each in self._listed:
            known = self._known.named(each.asset) or self._registered_alike(each)
            if len(each.asset) > LONGEST_NAME:
                self._warn(each, f"its name has over {LONGEST_NAME} characters, so it is left out")
            elif known and known.key in seen:
                self._warn(
                    each, f"it is {quoted(known.name)}, which stands above, so it is left out"
                )
            elif (changes := self._changes(each, known)) or not known:
                name = known.name if known else each.asset
                decided.append(AssetFacts(asset=name, import_id=import_id, **changes))
                is_new = not (known or self._misspelt(each))
                report.added, report.updated = report.added + is_new, report.updated + (not is_new)
                report.new_assets += [each.asset] * is_new
            else:
                report.unchanged += 1
            seen.add(known.key if known else name_key(each.asset))
        return decided

    def _registered_alike(self, listed: ListedAsset) -> Asset | None:
        """One that has been described keeps its name. One that jobs only named takes the list's."""
        alike = map(self._known.named, self._misspelt(listed))
        return next((a for a in alike if a and (a.model or a.location or a.tree_is_stated)), None)

    def _changes(self, listed: ListedAsset, known: Asset | None) -> dict[str, Any]:
        stated: dict[str, Any] = {
            "model": self._known.model_meant(listed.model) or None,
            "location": listed.location or None,
            "description": listed.description or None,
            "tree": self._tree_name(listed.tree) if listed.tree else None,
            "hours": listed.hours,
            "retired": listed.retired,
        }
        now = known or Asset("", "")
        now = now if now.tree_is_stated else now._replace(tree="")
        changes = {k: value for k, value in stated.items() if value not in (None, getattr(now, k))}
        misspelt = (name for name in self._misspelt(listed) if name != now.name)
        if also := (*misspelt, *self._new_names(listed, known)):
            changes["also"] = also
        return changes

    def _misspelt(self, listed: ListedAsset) -> list[str]:
        """The names like its own that jobs have been logged under, and that the list lacks."""
        if self._spellings[code_key(listed.asset)] > 1:
            return []
        ours = self._known.named(listed.asset)
        alike = (each for each in self._known.spelt_like(listed.asset) if each is not ours)
        return [each.name for each in alike if each.key not in self._own_names]

    def _new_names(self, listed: ListedAsset, known: Asset | None) -> list[str]:
        names = []
        for name in listed.other_names:
            key, holder = name_key(name), self._known.named(name)
            if key == name_key(listed.asset) or (holder and holder is known):
                continue
            if key in self._own_names or self._other_names[key] > 1 or (holder and holder.model):
                self._warn(listed, f"{quoted(name)} names another asset too, and is not kept")
            else:
                names.append(name[:LONGEST_NAME])
        return names

    def _warn(self, listed: ListedAsset, message: str) -> None:
        self._report.warnings.append(Problem(listed.place, message))
