"""The formats of the ledger and of what is handed out from it. Nothing here imports Django."""
