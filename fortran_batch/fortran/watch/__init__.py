"""Following a job value by value as it runs, for `trace` and `audit`.

A pass makes the compiled code note what it loads, computes and stores. A watcher replays those notes in Python, keeping
something of its own beside each variable: the card that set it, or its true value. The job itself runs as it would.
"""
