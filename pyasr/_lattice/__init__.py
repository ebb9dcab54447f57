"""What the search nearly chose: lattices, confusion networks, and finding words among them."""
