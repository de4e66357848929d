"""`python -m aisduck`."""

from aisduck.cli import main

if __name__ == "__main__":
    main()
