"""Turns what the services give into what a page shows: names, listings and charts."""
