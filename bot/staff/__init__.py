"""The staff's side: joining, cards, working an inquiry, talking and finding."""
