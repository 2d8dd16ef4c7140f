"""Terms, and how two parties come to sign them."""
