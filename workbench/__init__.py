"""A colourist's tools. They read records and never change them."""
