"""The sections of peers.py. Each is a function from the program to its figures."""
