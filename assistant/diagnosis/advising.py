"""Which kind of knowledge and advice a tree needs. The unusual kinds are imported only then."""

from assistant.diagnosis.advice import Advice
from assistant.diagnosis.believing.evidence import Evidence
from assistant.diagnosis.believing.knowledge import Knowledge


def advice_on(evidence: Evidence, strategy: str) -> Advice:
    model = evidence.model
    read: type[Knowledge] = Knowledge
    advise: type[Advice] = Advice
    if not model.monotone:
        from assistant.diagnosis.negation.advice import ConditionalAdvice
        from assistant.diagnosis.negation.knowledge import ConditionalKnowledge

        read, advise = ConditionalKnowledge, ConditionalAdvice
    knowledge = read(evidence)
    if model.left_out or not model.suits_a_session:
        from assistant.diagnosis.believing.coverage import covering

        knowledge = covering(knowledge, read)
    return advise(knowledge, strategy)
