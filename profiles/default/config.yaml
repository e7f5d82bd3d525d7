cores: all
scheduler: greedy
keep-going: true
# The rules only hand their jobs to warm workers, so they need no process of their own.
force-use-threads: true
# A killed workflow leaves its lock and its unfinished jobs behind. Every file is written
# atomically, so it is safe to do without the lock and to go straight on.
nolock: true
rerun-incomplete: true
# Each rule declares the source files that it runs.
rerun-triggers: [mtime, params, input, code]
quiet: [rules, host]
