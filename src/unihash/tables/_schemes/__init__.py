"""Collision schemes. They place entry numbers by their codes, and never see a Python object."""
