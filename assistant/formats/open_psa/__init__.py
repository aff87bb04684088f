"""The Open-PSA Model Exchange Format (XML): its fault tree layer."""
