"""What a child process does for the page. Problems and fronts pass from task to task as files."""
