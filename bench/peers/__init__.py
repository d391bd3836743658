"""A script for each peer."""
