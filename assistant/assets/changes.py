"""Adding an asset to the register, and changing one."""

from assistant.assets.finding import Asset, Naming, assets_in, meant_by
from assistant.logbook.decisions import AssetFacts
from assistant.logbook.store import Logbook
from assistant.model.numbers import parse_money
from assistant.support.errors import RefusedError
from assistant.support.language import tr
from assistant.support.text import name_key, one_line

LONGEST_NAME = 100


class NearlyKnownError(RefusedError):
    """A name is new, and so like a known one that a person has to say which is meant."""

    def __init__(self, naming: Naming) -> None:
        said = nearly_known(naming)
        advice = tr("To add it as a new asset, give --new.")
        whole = tr("{sentence} {following}", sentence=said, following=advice)
        super().__init__(whole, plain=said)
        self.naming = naming


def nearly_known(naming: Naming) -> str:
    names = tr(", or ").join(one_line(each.name) for each in naming.offered)
    return tr(
        "There is no asset '{name}'. Did you mean {names}?",
        name=one_line(naming.typed),
        names=names,
    )


def typed_hours(text: str) -> float | None:
    if not (figure := text.strip().lower().removesuffix("h")):
        return None
    try:
        if (hours := parse_money(figure)) >= 0:
            return hours
    except ValueError:
        pass
    raise RefusedError(tr("Running hours are a number, such as 18200, not '{text}'.", text=text))


def change(logbook: Logbook, facts: AssetFacts, author: str) -> Asset:
    """Returns the asset as it is afterwards."""
    for name in (facts.asset, *facts.also, *filter(None, [facts.renamed])):
        if not 0 < len(name_key(name)) <= LONGEST_NAME:
            raise RefusedError(tr("An asset's name has 1 to {most} characters.", most=LONGEST_NAME))
    before = meant_by(logbook, facts.asset).as_typed().asset
    others = set(map(name_key, before.other_names if before else ()))
    for name in (each for each in facts.apart if name_key(each) not in others):
        said = tr("'{name}' is not another name of {asset}.", name=name, asset=facts.asset)
        raise RefusedError(said)
    if facts.model and (meant := assets_in(logbook).model_meant(facts.model)) != facts.model:
        # Its own model may be spelt anew.
        facts = (
            facts if before and before.model == meant else facts.model_copy(update={"model": meant})
        )
    logbook.decide([facts], author)
    after = meant_by(logbook, facts.renamed or facts.asset).asset
    assert after, "it has just been registered"
    return after


def would_join(logbook: Logbook, asset: Asset, name: str) -> Asset | None:
    """The other asset that has this name, if there is one."""
    other = meant_by(logbook, name).as_typed().asset
    return other if other and other.key != asset.key else None
