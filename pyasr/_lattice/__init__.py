"""What the search nearly chose: lattices, the rivals for each letter or word, and finding words among them."""
