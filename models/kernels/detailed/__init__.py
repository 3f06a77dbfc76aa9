"""The compiled searches of a detailed plant. All time their plans with `timing`.

They use only flat arrays and never divide by zero, so that they also run as plain Python.
"""
