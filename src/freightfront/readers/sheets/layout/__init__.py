"""Where the tables lie among the cells. Nothing here reads a number."""
