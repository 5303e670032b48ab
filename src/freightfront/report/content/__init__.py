"""What a report says, whatever the medium: its sentences, figures, columns and shapes."""
