"""Lets `python -m ttcrp` stand for the `ttcrp` command."""

from ttcrp.cli import main

if __name__ == "__main__":
    main()
