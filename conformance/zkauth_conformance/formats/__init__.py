"""Other programs' files, for `zkauth verify`, `zkauth inspect` and `zkauth conform --proof`.

Each module or package here is one system, and has the functions of `examination.systems.System`.
"""
