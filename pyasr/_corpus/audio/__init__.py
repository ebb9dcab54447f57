"""Audio in files and in arrays, as one channel of samples."""
