# Other spellings, which the front ends use.
from assistant.views.advice.step_words import on_suspicion_words as on_suspicion_words
