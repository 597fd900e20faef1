"""On the import path, this makes Celery start its processes afresh, as it does on macOS."""

import sys

if "worker" in sys.orig_argv:
    from billiard import context

    context._default_context._default_context = context._concrete_contexts["spawn"]
