"""What all pages share: lists, forms and the ways of showing a number or a colour."""
