"""One module per verb: its docstring is the help, `configure(parser)` adds options, `run(args)` acts."""
