"""The screens that look back: history, a replay, an asset, an analysis and what was learned."""
