"""The families with a proven collision bound, one in each file.

`x.py` states a family and its bound, and `x_c.pyx` computes its functions.
"""
