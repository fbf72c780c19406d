"""`hoistplc prove`: a search of every state that the logic can reach."""
