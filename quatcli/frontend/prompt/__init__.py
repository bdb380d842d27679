"""The interactive prompt. Imported only when one is opened, since prompt_toolkit loads slowly."""
