"""Tables as people save them: encodings, cells, rows, headings and sheets."""
