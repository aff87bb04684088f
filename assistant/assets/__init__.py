"""The equipment that is worked on: what waits on an asset, and what was measured on it."""
