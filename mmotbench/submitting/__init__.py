"""Records and leaderboard entries that others send in, and the checks that need no trust."""
