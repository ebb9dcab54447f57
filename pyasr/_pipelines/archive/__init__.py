"""The output folder of `decode` and `align`, which grows a recording at a time."""
