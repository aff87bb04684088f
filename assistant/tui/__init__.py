"""The terminal UI. Text from users reaches Textual only as `Content`, never as markup."""
