"""The local page. The server only keeps state; `tasks` call the library, each in a child process."""
