"""A worked method as a document: `outline` says what it holds, and one module per format draws it."""
