"""Map, add, update: passes over shards of utterances, on threads or on a cluster."""
