"""Problems from spreadsheets, in three steps.

`cells` gets the cells out of a file, `layout` finds the tables among them, and `meaning` joins the tables
into a problem and says what it did.
"""
