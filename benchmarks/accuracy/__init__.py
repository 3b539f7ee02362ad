"""Accuracy of the default method on the public tasks, beside the usual alternatives."""
