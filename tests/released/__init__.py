"""What release 0.1.0 read, wrote and answered, which every later release must still do.

    stocks/, scenarios/, links.json   files and links of format 1, which are never edited
    assessments/                      made-up files to import
    programs.py                       uses every public name and command
    results/, defaults.json           what the release gave
    corrections.py                    the figures in there that were wrong, and why

`python -m tests.released`, with the release installed, writes `results/`.
"""
