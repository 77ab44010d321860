"""Users' tables: a file or arrays become a Sheet of cells, and a Sheet becomes Claims."""
