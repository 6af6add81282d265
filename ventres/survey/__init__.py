"""Turn a survey's readings into resistances, test their closure, and find the wrong legs."""
