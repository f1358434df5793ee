"""Other people's files: tables, marker files and depth images in, and exports out."""
