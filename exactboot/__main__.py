"""`python -m exactboot` is the `exactboot` command."""

from exactboot.cli.app import main

if __name__ == "__main__":
    raise SystemExit(main())
