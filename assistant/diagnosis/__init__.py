"""From evidence to advice. Everything here is a pure value: no clock, database or screen."""
