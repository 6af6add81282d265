"""Scripts that regenerate the files which the repository keeps ready-made."""
