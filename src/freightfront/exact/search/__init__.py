"""Finding cheap plans. Nothing here proves anything."""
