"""The C that runs on the node, and the binding that runs its core on the host."""
