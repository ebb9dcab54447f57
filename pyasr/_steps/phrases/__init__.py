"""Where the user ends her phrases, and how she punctuates them."""
