"""Training the network, and the encoder below it, along the Gaussians' alignments."""
