"""Sessions on trees with `not` or `xor` gates. docs/method.md gives the rules."""
