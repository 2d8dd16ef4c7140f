"""Cases about delivered lots, their diagnosis, and the settlements that end them."""
