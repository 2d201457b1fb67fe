"""Histories of a server, one module for each route. Most start with the members bob and alice."""
