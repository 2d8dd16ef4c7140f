"""Puts the packages together: settings, URLs, the command, the services it starts, the demo."""
