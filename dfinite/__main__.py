"""`python -m dfinite` is the command line."""

from dfinite.cli import main

if __name__ == "__main__":
    main()
