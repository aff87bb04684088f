"""Decision diagrams: exact probabilities and minimal cut sets, without listing the sets."""
